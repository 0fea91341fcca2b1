/** jcstress tests of chunks that have a mapping of their own. */
@NullMarked
package dev.ptcheck.stress.mmap;

import org.jspecify.annotations.NullMarked;
