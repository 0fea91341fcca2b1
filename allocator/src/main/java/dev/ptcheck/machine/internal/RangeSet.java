package dev.ptcheck.machine.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable set of addresses, kept as sorted ranges that do not touch. */
public final class RangeSet {
  /** The set with no address. */
  public static final RangeSet EMPTY = new RangeSet(new long[0]);

  /** Start, end, start, end, ascending. */
  private final long[] bounds;

  private RangeSet(long[] bounds) {
    this.bounds = bounds;
  }

  /** The ranges, ascending. */
  public List<Range> ranges() {
    List<Range> ranges = new ArrayList<>(bounds.length / 2);
    for (int i = 0; i < bounds.length; i += 2) {
      ranges.add(new Range(bounds[i], bounds[i + 1]));
    }
    return ranges;
  }

  /** Whether every one of the {@code length} bytes at {@code start} is in the set. */
  public boolean covers(long start, long length) {
    for (int i = 0; i < bounds.length && bounds[i] <= start; i += 2) {
      if (start < bounds[i + 1]) {
        return length >= 0 && length <= bounds[i + 1] - start;
      }
    }
    return false;
  }

  /** Whether some byte of {@code range} is in the set. */
  public boolean overlaps(Range range) {
    return ranges().stream().anyMatch(range::overlaps);
  }

  /** This set and {@code range}. */
  public RangeSet with(Range range) {
    return splice(range, true);
  }

  /** This set less {@code range}. */
  public RangeSet without(Range range) {
    return splice(range, false);
  }

  private RangeSet splice(Range range, boolean inside) {
    if (range.length() <= 0) {
      return this;
    }
    int before = 0;
    while (before < bounds.length && bounds[before] < range.start()) {
      before++;
    }
    int after = before;
    while (after < bounds.length && bounds[after] <= range.end()) {
      after++;
    }
    // An odd count of bounds up to a point means that the point is in the set. An end of the
    // range becomes a bound only where the two sides differ.
    long[] spliced = Arrays.copyOf(bounds, bounds.length + 2);
    int size = before;
    if ((before % 2 == 1) != inside) {
      spliced[size++] = range.start();
    }
    if ((after % 2 == 1) != inside) {
      spliced[size++] = range.end();
    }
    System.arraycopy(bounds, after, spliced, size, bounds.length - after);
    return new RangeSet(Arrays.copyOf(spliced, size + bounds.length - after));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RangeSet set && Arrays.equals(bounds, set.bounds);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bounds);
  }
}
