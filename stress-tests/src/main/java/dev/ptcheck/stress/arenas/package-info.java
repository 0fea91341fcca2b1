/** jcstress tests of the arenas: their locks, their creation, their free list, and fork. */
@NullMarked
package dev.ptcheck.stress.arenas;

import org.jspecify.annotations.NullMarked;
