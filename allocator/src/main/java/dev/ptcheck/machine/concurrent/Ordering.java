package dev.ptcheck.machine.concurrent;

/** How a process on real threads orders its accesses. */
public enum Ordering {
  /** Every access is volatile. Runs are sequentially consistent, as in the explorer. */
  VOLATILE,
  /** Each access has the order that its code asks for, so the JIT and the CPU may reorder them. */
  AS_WRITTEN
}
