package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.checker.MemoryModel;
import dev.ptcheck.machine.internal.Range;
import dev.ptcheck.machine.internal.Words;
import java.util.ArrayList;
import java.util.List;

/**
 * The stores that each thread has issued and other threads cannot see yet. Under TSO they leave in
 * order. Under PSO any may leave, unless a barrier or a store to the same bytes is ahead of it.
 */
final class StoreBuffers {
  /** A buffered store; {@code watched} says whether the monitor hears of it. */
  record Pending(long address, int bytes, long value, boolean watched) {
    boolean overlaps(long start, int length) {
      return address < start + length && start < address + bytes;
    }
  }

  /** Receives a store that leaves its buffer. */
  interface Drain {
    void write(int thread, Pending store);
  }

  /** Keeps the stores behind it from passing those before it. Never first in a buffer. */
  private static final Pending BARRIER = new Pending(0, 0, 0, false);

  private final Cells cells;
  private final Interned<List<Pending>> buffers;
  private final int firstCell;
  private final boolean inOrder;
  private final Drain drain;

  StoreBuffers(
      Cells cells, int firstCell, Interned<List<Pending>> buffers, MemoryModel model, Drain drain) {
    this.buffers = buffers;
    this.cells = cells;
    this.drain = drain;
    this.firstCell = firstCell;
    inOrder = model != MemoryModel.PSO;
  }

  List<Pending> of(int thread) {
    return buffers.get(cells.get(firstCell + thread));
  }

  private void set(int thread, List<Pending> buffer) {
    int start = !buffer.isEmpty() && buffer.get(0).equals(BARRIER) ? 1 : 0;
    cells.set(
        firstCell + thread, buffers.numberOf(List.copyOf(buffer.subList(start, buffer.size()))));
  }

  void add(int thread, Pending store) {
    List<Pending> buffer = new ArrayList<>(of(thread));
    buffer.add(store);
    set(thread, buffer);
  }

  /** A store-store barrier. */
  void addBarrier(int thread) {
    List<Pending> buffer = of(thread);
    if (!inOrder && !buffer.isEmpty() && !buffer.get(buffer.size() - 1).equals(BARRIER)) {
      add(thread, BARRIER);
    }
  }

  /** A field as a thread sees it: {@code inMemory}, overlaid with its own pending stores. */
  long overlay(int thread, long address, int bytes, long inMemory) {
    long value = inMemory;
    for (Pending store : of(thread)) {
      if (store.overlaps(address, bytes)) {
        int shift = Byte.SIZE * (int) (store.address() - address);
        long mask = shifted(Words.mask(store.bytes()), shift) & Words.mask(bytes);
        value = (value & ~mask) | (shifted(store.value(), shift) & mask);
      }
    }
    return value;
  }

  private static long shifted(long value, int left) {
    return left >= 0 ? value << left : value >>> -left;
  }

  /** Whether the store at {@code index} of a buffer may leave now. */
  boolean canFlush(int thread, int index) {
    List<Pending> buffer = of(thread);
    return index < buffer.size()
        && !buffer.get(index).equals(BARRIER)
        && blocker(buffer, index, buffer.get(index)) < 0;
  }

  /** The index of a store among the first {@code count} that {@code later} must wait for, or -1. */
  private int blocker(List<Pending> buffer, int count, Pending later) {
    for (int i = 0; i < count; i++) {
      if (inOrder || buffer.get(i).equals(BARRIER)) {
        return 0;
      }
      if (buffer.get(i).overlaps(later.address(), later.bytes())) {
        int earlier = blocker(buffer, i, buffer.get(i));
        return earlier < 0 ? i : earlier;
      }
    }
    return -1;
  }

  /** The entry that must leave next if the store at {@code index} is to leave: perhaps itself. */
  int firstToLeave(int thread, int index) {
    int first = blocker(of(thread), index, of(thread).get(index));
    return first < 0 ? index : first;
  }

  /** Whether a store that the monitor will hear of waits to be written into a range. */
  boolean holdsWatched(int thread, Range range) {
    for (Pending store : of(thread)) {
      if (store.watched() && range.overlaps(Range.of(store.address(), store.bytes()))) {
        return true;
      }
    }
    return false;
  }

  void flush(int thread, int index) {
    List<Pending> buffer = new ArrayList<>(of(thread));
    Pending store = buffer.remove(index);
    set(thread, buffer);
    drain.write(thread, store);
  }

  void flushAll(int thread) {
    while (!of(thread).isEmpty()) {
      flush(thread, 0);
    }
  }

  /** Flushes what must come before an atomic write to a field. */
  void flushBefore(int thread, long address, int bytes) {
    Pending write = new Pending(address, bytes, 0, false);
    for (int index; (index = blocker(of(thread), of(thread).size(), write)) >= 0; ) {
      flush(thread, index);
    }
  }
}
