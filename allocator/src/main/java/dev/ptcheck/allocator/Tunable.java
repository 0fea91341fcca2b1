package dev.ptcheck.allocator;

/** A parameter of {@code mallopt}. */
public enum Tunable {
  /** The largest request that the fastbins serve. */
  M_MXFAST,
  /** The size of top from which {@code free} gives memory back. */
  M_TRIM_THRESHOLD,
  /** The spare bytes that top keeps when it grows or shrinks. */
  M_TOP_PAD,
  /** The chunk size from which a request gets its own mapping. */
  M_MMAP_THRESHOLD,
  /** The most mapped chunks at a time. */
  M_MMAP_MAX,
  /** What a failed integrity check does: bit 0 prints, bit 1 aborts. */
  M_CHECK_ACTION,
  /** The byte that freed blocks are filled with; new blocks get its complement. */
  M_PERTURB,
  /** The number of arenas above which the limit is computed from the cores. */
  M_ARENA_TEST,
  /** The most arenas. */
  M_ARENA_MAX,
  /** The unit in which dlmalloc takes memory from the system. */
  M_GRANULARITY
}
