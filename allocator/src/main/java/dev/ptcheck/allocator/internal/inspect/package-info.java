/**
 * Internal: looks at an allocator's memory from outside, to print, name and audit it. Nothing here
 * takes a step or writes. Not a public API.
 */
@NullMarked
package dev.ptcheck.allocator.internal.inspect;

import org.jspecify.annotations.NullMarked;
