package dev.ptcheck.checker.internal.analysis;

import java.util.List;
import java.util.Optional;

/**
 * What a walk over all schedules has found.
 *
 * @param found each distinct find
 * @param states the states of the last pass
 * @param cutShort the limit that stopped the walk, if one did; then there may be more
 */
public record Survey<T>(List<T> found, long states, Optional<String> cutShort) {}
