/** Internal: the kernel of the simulated process, which all machines share. Not a public API. */
@NullMarked
package dev.ptcheck.machine.internal;

import org.jspecify.annotations.NullMarked;
