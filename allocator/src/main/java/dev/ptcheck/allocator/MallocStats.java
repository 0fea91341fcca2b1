package dev.ptcheck.allocator;

import java.util.List;
import java.util.stream.Collectors;

/**
 * What {@code malloc_stats} prints.
 *
 * @param arenas each arena in the order of the ring; empty if the allocator has none
 * @param total all memory, mapped chunks included
 * @param peaks the allocator's high-water marks, in the order in which it prints them: for glibc
 *     the most mapped chunks and the most bytes in them, and for dlmalloc the most system bytes
 */
public record MallocStats(List<Usage> arenas, Usage total, List<Long> peaks) {
  /** The bytes that came from the system, and those of them that are in use. */
  public record Usage(long system, long inUse) {
    @Override
    public String toString() {
      return Long.toUnsignedString(inUse) + "/" + Long.toUnsignedString(system);
    }
  }

  /** Copies the lists. */
  public MallocStats {
    arenas = List.copyOf(arenas);
    peaks = List.copyOf(peaks);
  }

  /** The figures as a trace prints them, with each usage as {@code IN_USE/SYSTEM}. */
  @Override
  public String toString() {
    String each = arenas.stream().map(Usage::toString).collect(Collectors.joining(","));
    return (arenas.isEmpty() ? "" : "arenas=" + each + " ")
        + "total="
        + total
        + " peaks="
        + peaks.stream().map(Long::toUnsignedString).collect(Collectors.joining(","));
  }
}
