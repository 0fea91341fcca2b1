package dev.ptcheck.checker.internal.sweep;

import java.util.Locale;

/** The states of the heap and the arenas from which the threads of a generated program start. */
public enum Start {
  /** All threads are in the main arena, whose bins are empty. */
  FRESH,
  /** The same, with free chunks between live ones in every kind of bin. */
  HOLES,
  /** The same, just after the newest block of each class, next to top, has been freed. */
  TAIL,
  /** Each thread has an arena of its own. The first one's has the blocks, and a freed tail. */
  SEPARATE,
  /** No thread has allocated yet, and there is room for one more arena. */
  ARRIVING,
  /** No thread has allocated yet, and an earlier one has left its arena, with the blocks. */
  VACATED,
  /** There are more threads than arenas. The first has the second arena; the others are new. */
  CROWDED;

  /** Whether it takes an allocator that gives a new thread an arena of its own. */
  boolean needsArenas() {
    return this == SEPARATE || this == VACATED || this == CROWDED;
  }

  /** Whether this thread, counted from 0, starts just as the one before it does. */
  boolean isLikePrevious(int thread) {
    return switch (this) {
      case FRESH, HOLES, TAIL, ARRIVING, VACATED -> thread > 0;
      case CROWDED -> thread > 1;
      // Arenas are walked in the order of the ring, so no two of them are alike.
      case SEPARATE -> false;
    };
  }

  /** Its name on the command line. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
