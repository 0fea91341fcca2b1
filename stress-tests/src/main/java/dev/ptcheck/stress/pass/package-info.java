/**
 * A pass over the tests: runs jcstress in both orderings, judges its results against the explorer,
 * and writes the reports. Only this package uses the classes behind jcstress's command line.
 */
@NullMarked
package dev.ptcheck.stress.pass;

import org.jspecify.annotations.NullMarked;
