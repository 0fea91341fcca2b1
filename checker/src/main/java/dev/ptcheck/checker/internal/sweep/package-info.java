/**
 * Checks every program up to a size. A {@link dev.ptcheck.checker.internal.sweep.Space} says which
 * programs there are, and a {@link dev.ptcheck.checker.internal.sweep.Sweep} checks them. Programs
 * are scenario text and go through the public checker, so a sweep finds what {@code check} finds.
 */
@NullMarked
package dev.ptcheck.checker.internal.sweep;

import org.jspecify.annotations.NullMarked;
