/**
 * ptcheck as a library. Describe what to check as a {@link dev.ptcheck.checker.Scenario} or an
 * {@link dev.ptcheck.checker.Algorithm}, and pass it to {@link dev.ptcheck.checker.Checker}.
 */
@NullMarked
package dev.ptcheck.checker;

import org.jspecify.annotations.NullMarked;
