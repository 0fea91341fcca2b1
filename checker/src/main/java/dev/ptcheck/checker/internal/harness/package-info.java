/**
 * Internal: turns a scenario or a user's algorithm into a {@code Program}, with the bookkeeping and
 * the checks that belong to it. All that changes is kept in the engine's registers, so one program
 * serves every schedule and every engine. Not a public API.
 */
@NullMarked
package dev.ptcheck.checker.internal.harness;

import org.jspecify.annotations.NullMarked;
