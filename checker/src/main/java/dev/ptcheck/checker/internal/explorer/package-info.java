/**
 * Internal: the exhaustive explorer. It knows {@code Machine} and {@code Program}, and nothing of
 * malloc. Not a public API.
 *
 * <p>There are no threads. Each call is memoised as a tree ({@code CallTree}), a state is one node
 * per thread plus {@code Cells}, a {@code Simulation} takes and undoes steps, and {@code Search}
 * tries every order of them.
 */
@NullMarked
package dev.ptcheck.checker.internal.explorer;

import org.jspecify.annotations.NullMarked;
