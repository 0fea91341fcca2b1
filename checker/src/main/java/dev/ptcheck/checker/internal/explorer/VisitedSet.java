package dev.ptcheck.checker.internal.explorer;

import java.util.Arrays;

/**
 * The fingerprints of the states that a search has seen: 95 bits each, in 12 bytes.
 *
 * <p>It is an extendible hash table. A bucket that fills up splits in two, so the table never holds
 * two copies of itself, and stays between 15 and 30 bytes a state.
 */
final class VisitedSet {
  private static final int SLOTS = 1 << 14;
  private static final int INTS_PER_SLOT = 3;
  private static final int FULL = SLOTS * 4 / 5;

  /** The fingerprints that share their top {@code depth} bits, with linear probing. */
  private static final class Bucket {
    final int[] slots = new int[SLOTS * INTS_PER_SLOT];
    int depth;
    int size;

    /** The third word is never zero, so that zero there means an empty slot. */
    boolean add(int first, int second, int third) {
      for (int slot = second & (SLOTS - 1); ; slot = (slot + 1) & (SLOTS - 1)) {
        int at = slot * INTS_PER_SLOT;
        if (slots[at + 2] == 0) {
          slots[at] = first;
          slots[at + 1] = second;
          slots[at + 2] = third;
          size++;
          return true;
        }
        if (slots[at + 2] == third && slots[at] == first && slots[at + 1] == second) {
          return false;
        }
      }
    }
  }

  private final int[] scratch = new int[SLOTS * INTS_PER_SLOT];
  private Bucket[] directory = {new Bucket()};
  private int depth;
  private long buckets = 1;

  /** Adds a fingerprint; false if it was there. */
  boolean add(long high, long low) {
    int first = (int) (high >>> 32);
    Bucket bucket = directory[index(first)];
    if (!bucket.add(first, (int) high, (int) (low >>> 32) | 1)) {
      return false;
    }
    if (bucket.size > FULL) {
      split(bucket, first);
    }
    return true;
  }

  /** The bytes that the table takes. */
  long bytes() {
    return buckets * SLOTS * INTS_PER_SLOT * Integer.BYTES;
  }

  private int index(int first) {
    return (int) (Integer.toUnsignedLong(first) >>> (Integer.SIZE - depth));
  }

  private void split(Bucket bucket, int member) {
    if (bucket.depth == depth) {
      Bucket[] old = directory;
      directory = new Bucket[2 * old.length];
      Arrays.setAll(directory, i -> old[i / 2]);
      depth++;
    }
    Bucket upper = new Bucket();
    buckets++;
    int span = 1 << (depth - bucket.depth);
    int start = index(member) & -span;
    Arrays.fill(directory, start + span / 2, start + span, upper);
    upper.depth = ++bucket.depth;

    System.arraycopy(bucket.slots, 0, scratch, 0, scratch.length);
    Arrays.fill(bucket.slots, 0);
    bucket.size = 0;
    for (int at = 0; at < scratch.length; at += INTS_PER_SLOT) {
      if (scratch[at + 2] != 0) {
        directory[index(scratch[at])].add(scratch[at], scratch[at + 1], scratch[at + 2]);
      }
    }
  }
}
