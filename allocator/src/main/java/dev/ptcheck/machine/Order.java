package dev.ptcheck.machine;

/** The memory order of one access or fence, as the C code asks for it. */
public enum Order {
  /** An ordinary C access: the compiler and the processor may both reorder it. */
  PLAIN,
  /** Atomic, and really performed, but ordered against nothing else. */
  RELAXED,
  /** No later access of this thread moves before it. */
  ACQUIRE,
  /** No earlier access of this thread moves after it. */
  RELEASE,
  /** Both of those, and all threads agree on one order of such accesses. */
  SEQ_CST
}
