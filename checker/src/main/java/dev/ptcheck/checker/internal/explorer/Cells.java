package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.machine.internal.Words;
import java.util.Arrays;

/**
 * The whole state of a search, as numbered 64-bit cells with an undo log and a running fingerprint.
 * Whatever the future or a check depends on must be in here, or two different states are merged.
 */
final class Cells {
  private static final long SECOND_LANE = 0x9e3779b97f4a7c15L;

  private long[] values = new long[4096];

  /** Cell 0 is no part of the state: it takes what undoing past a mark writes. */
  private int size = 1;

  private int[] loggedCells = new int[1024];
  private long[] loggedValues = new long[1024];
  private int logSize;
  private boolean logging;

  // Two independent sums over all cells of hash(cell, value) - hash(cell, 0).
  private long high;
  private long low;

  /** Adds cells that hold zero, and returns the number of the first. This is never undone. */
  int allocate(int count) {
    if (count > values.length - size) {
      long wanted = Math.max(2L * values.length, (long) size + count);
      if (wanted > Integer.MAX_VALUE - 8) {
        throw new OutOfMemoryError("the simulated process has touched too much memory");
      }
      values = Arrays.copyOf(values, (int) wanted);
    }
    size += count;
    return size - count;
  }

  long get(int cell) {
    return values[cell];
  }

  void set(int cell, long value) {
    long old = values[cell];
    if (old == value) {
      return;
    }
    if (logging) {
      log(cell, old);
    }
    values[cell] = value;
    long key = Words.mix(cell + 1L);
    long otherKey = Words.mix(key + SECOND_LANE);
    high += Words.mix(key + value) - Words.mix(key + old);
    low += Words.mix(otherKey ^ value) - Words.mix(otherKey ^ old);
  }

  private void log(int cell, long old) {
    if (logSize + 3 > loggedCells.length) {
      loggedCells = Arrays.copyOf(loggedCells, 2 * loggedCells.length);
      loggedValues = Arrays.copyOf(loggedValues, loggedCells.length);
    }
    loggedCells[logSize] = cell;
    loggedValues[logSize++] = old;
  }

  /** Remembers the present state. Changes before the first mark cannot be undone. */
  int mark() {
    logging = true;
    log(0, high);
    log(0, low);
    return logSize;
  }

  /** Returns to a marked state, and keeps the mark. */
  void rewind(int mark) {
    while (logSize > mark) {
      logSize--;
      values[loggedCells[logSize]] = loggedValues[logSize];
    }
    high = loggedValues[mark - 2];
    low = loggedValues[mark - 1];
  }

  /** Returns to a marked state, and drops the mark. */
  void release(int mark) {
    rewind(mark);
    logSize -= 2;
  }

  long high() {
    return high;
  }

  long low() {
    return low;
  }
}
