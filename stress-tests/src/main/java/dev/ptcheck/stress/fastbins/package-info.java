/** jcstress tests of the lock-free push, against all that can happen to a fastbin meanwhile. */
@NullMarked
package dev.ptcheck.stress.fastbins;

import org.jspecify.annotations.NullMarked;
