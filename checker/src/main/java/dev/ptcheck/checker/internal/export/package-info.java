/**
 * Writes a scenario as a C program with pthreads. It reads the parsed script and knows nothing of
 * the explorer or of any model.
 */
@NullMarked
package dev.ptcheck.checker.internal.export;

import org.jspecify.annotations.NullMarked;
