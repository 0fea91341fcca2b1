package dev.ptcheck.checker.internal.sweep;

import java.util.Locale;

/** One request size for each way in which the allocator treats a size. */
public enum SizeClass {
  /** Goes to a fastbin, without the lock. */
  FAST(24),
  /** Too large for a fastbin; fits a small bin and the thread cache. */
  SMALL(400),
  /** Fits a large bin. Its free consolidates and may trim, and two of them outgrow the top pad. */
  LARGE(100_000),
  /** Above the mmap threshold, which its free raises. */
  MAPPED(1 << 20);

  final int bytes;

  SizeClass(int bytes) {
    this.bytes = bytes;
  }

  /** Its name on the command line, and in the names of blocks. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
