package dev.ptcheck.checker;

import java.util.Map;

/**
 * What one run on real threads did. It has every check of the explorer but one: a write into a live
 * block is only seen where it breaks something else.
 *
 * @param outcome how the run ended
 * @param violations the message of the first violation of each kind, in the order of their finding
 */
public record Observation(Outcome outcome, Map<ViolationKind, String> violations) {}
