package dev.ptcheck.machine.internal;

/** The addresses from {@code start} up to, but without, {@code end}. */
public record Range(long start, long end) {
  /** The range with nothing in it. */
  public static final Range EMPTY = new Range(0, 0);

  /** The {@code length} bytes at {@code start}. */
  public static Range of(long start, long length) {
    return new Range(start, start + length);
  }

  /** The number of bytes. */
  public long length() {
    return end - start;
  }

  /** Whether {@code address} lies inside. */
  public boolean contains(long address) {
    return address >= start && address < end;
  }

  /** Whether the two share a byte. */
  public boolean overlaps(Range other) {
    return Math.max(start, other.start) < Math.min(end, other.end);
  }
}
