/**
 * The public face of the allocators: pick a {@link dev.ptcheck.allocator.Profile}, give it an
 * {@link dev.ptcheck.allocator.Environment}, and call the resulting {@link
 * dev.ptcheck.allocator.Allocator} on any machine.
 */
@NullMarked
package dev.ptcheck.allocator;

import org.jspecify.annotations.NullMarked;
