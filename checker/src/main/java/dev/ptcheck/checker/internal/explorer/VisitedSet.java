package dev.ptcheck.checker.internal.explorer;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The fingerprints of the states that a search has seen: 95 bits each, in 12 bytes.
 *
 * <p>It is many small hash tables, each with its own lock. Workers thus seldom meet, and growing
 * never needs room for a second copy of the whole. It stays between 15 and 23 bytes a state.
 */
final class VisitedSet {
  private static final int SHARD_BITS = 8;
  private static final int INTS_PER_SLOT = 3;
  private static final int FIRST_SLOTS = 8;

  /** The fingerprints that share their top bits, with linear probing. */
  private final class Shard {
    int[] slots = new int[0];
    int capacity;
    int room;

    boolean add(int first, int second, int third) {
      if (room == 0) {
        grow();
      }
      boolean added = put(first, second, third);
      room -= added ? 1 : 0;
      return added;
    }

    /** The third word is never zero, so that zero there means an empty slot. */
    private boolean put(int first, int second, int third) {
      int at = (int) ((Integer.toUnsignedLong(second) * capacity) >>> Integer.SIZE) * INTS_PER_SLOT;
      while (slots[at + 2] != 0) {
        if (slots[at + 2] == third && slots[at] == first && slots[at + 1] == second) {
          return false;
        }
        at = at + INTS_PER_SLOT == slots.length ? 0 : at + INTS_PER_SLOT;
      }
      slots[at] = first;
      slots[at + 1] = second;
      slots[at + 2] = third;
      return true;
    }

    private void grow() {
      int[] old = slots;
      int larger = Math.max(FIRST_SLOTS, capacity + capacity / 2);
      slots = new int[larger * INTS_PER_SLOT];
      room = (int) (larger * 4L / 5 - capacity * 4L / 5);
      capacity = larger;
      bytes.addAndGet((long) (slots.length - old.length) * Integer.BYTES);
      for (int at = 0; at < old.length; at += INTS_PER_SLOT) {
        if (old[at + 2] != 0) {
          put(old[at], old[at + 1], old[at + 2]);
        }
      }
    }
  }

  private final Shard[] shards = new Shard[1 << SHARD_BITS];
  private final AtomicLong bytes = new AtomicLong();
  private boolean shared;

  VisitedSet() {
    Arrays.setAll(shards, unused -> new Shard());
  }

  /** Turns the locks on. The only thread so far calls this before it starts others. */
  void share() {
    shared = true;
  }

  /** Adds a fingerprint; false if it was there. */
  boolean add(long high, long low) {
    Shard shard = shards[(int) (high >>> (Long.SIZE - SHARD_BITS))];
    if (!shared) {
      return shard.add((int) (high >>> 32), (int) high, (int) (low >>> 32) | 1);
    }
    synchronized (shard) {
      return shard.add((int) (high >>> 32), (int) high, (int) (low >>> 32) | 1);
    }
  }

  /** The bytes that the table takes. */
  long bytes() {
    return bytes.get();
  }
}
