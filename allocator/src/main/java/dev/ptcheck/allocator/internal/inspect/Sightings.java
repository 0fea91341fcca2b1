package dev.ptcheck.allocator.internal.inspect;

import java.util.List;
import java.util.Map;

/**
 * What one run has touched, from which its names are made.
 *
 * @param blocks every block that was ever handed out, oldest first
 * @param values every value that a step read or wrote, in order
 * @param globals names that the user gave to addresses
 */
public record Sightings(List<Census.Block> blocks, List<Long> values, Map<Long, String> globals) {}
