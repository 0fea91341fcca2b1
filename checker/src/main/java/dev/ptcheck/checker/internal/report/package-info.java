/**
 * Internal: runs one schedule again and puts it into words: counterexamples and traces. Not a
 * public API.
 */
@NullMarked
package dev.ptcheck.checker.internal.report;

import org.jspecify.annotations.NullMarked;
