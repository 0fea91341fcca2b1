/**
 * Internal: the model of ptmalloc, one concept a class. Not a public API.
 *
 * <p>Every class is immutable and touches shared state only through {@code Machine}. Loads and
 * stores stand in the order of the C source, and a field that C reads twice is read twice here: do
 * not keep a loaded value in a local to save a load, because the races live in those gaps.
 */
@NullMarked
package dev.ptcheck.allocator.internal;

import org.jspecify.annotations.NullMarked;
