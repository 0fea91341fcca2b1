/**
 * The standard litmus tests through {@code Machine}. They test the explorer's TSO model against the
 * hardware, and the machine for real threads with it.
 */
@NullMarked
package dev.ptcheck.stress.litmus;

import org.jspecify.annotations.NullMarked;
