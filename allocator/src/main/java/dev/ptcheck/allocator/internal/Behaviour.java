package dev.ptcheck.allocator.internal;

/** One way in which releases of ptmalloc differ. A profile is a set of these. */
public enum Behaviour {
  /** A push looks at the size of the bin's head only under the arena's lock (BZ 15073 fixed). */
  ENTRY_CHECK_NEEDS_LOCK,
  /** A push judges the head's size only after its swap has succeeded. */
  ENTRY_CHECK_AFTER_CAS,
  /** A fast free that dislikes the next chunk's size looks again under the lock. */
  NEXT_SIZE_RECHECK,
  /** {@code malloc} first tries to pop a fastbin without the lock. No release does. */
  LOCK_FREE_POP,
  /** The mmap counters change atomically (BZ 11087 fixed). */
  ATOMIC_MMAP_COUNTERS,
  /** A new arena's place below the limit is reserved by compare-and-swap. */
  ARENA_LIMIT_CAS,
  /** Arenas count their threads, and only the last to exit frees the arena (BZ 19048 fixed). */
  ATTACHED_THREADS,
  /** The arena free list has a lock of its own, which fork does not take (BZ 19182 fixed). */
  FREE_LIST_LOCK,
  /** A failed check marks its arena as corrupt, and allocation avoids such arenas. */
  CORRUPT_ARENAS,
  /** A thread that gets no arena is served by {@code mmap}. */
  MMAP_WITHOUT_ARENA,
  /** Broken next-size links are an integrity check with a message, not an assert. */
  NEXT_SIZE_LINK_CHECK,
  /** Trimming makes sure that top is larger than the pad before it subtracts. */
  TRIM_GUARDS_PAD,
  /** The heaps of other arenas shrink only once top has reached the trim threshold. */
  HEAP_TRIM_THRESHOLD,
  /** {@code memalign} rejects alignments and sizes that would overflow. */
  MEMALIGN_OVERFLOW_CHECKS,
  /** No distance in the guard chain of {@code MALLOC_CHECK_} can be taken for the magic byte. */
  CHECK_LENGTH_AVOIDS_MAGIC
}
