/**
 * Finds out which memory orders an allocator needs, by taking one away at a time and checking
 * again. It sits between the allocator and its machine, and changes neither.
 */
@NullMarked
package dev.ptcheck.checker.internal.barriers;

import org.jspecify.annotations.NullMarked;
