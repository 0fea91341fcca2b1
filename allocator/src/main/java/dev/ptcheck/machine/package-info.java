/**
 * The seam between an algorithm and the engine that runs it. Code written against {@link
 * dev.ptcheck.machine.Machine} keeps all its mutable state in the machine's memory, and so runs
 * unchanged under the explorer, jcstress and Lincheck. This package knows nothing of malloc.
 */
@NullMarked
package dev.ptcheck.machine;

import org.jspecify.annotations.NullMarked;
