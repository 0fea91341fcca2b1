/** Internal: runs a {@code Program} on the machine for real threads. Not a public API. */
@NullMarked
package dev.ptcheck.checker.internal.threads;

import org.jspecify.annotations.NullMarked;
