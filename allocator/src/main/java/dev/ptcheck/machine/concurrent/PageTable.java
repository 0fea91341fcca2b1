package dev.ptcheck.machine.concurrent;

import static dev.ptcheck.machine.Machine.PAGE_BYTES;

import dev.ptcheck.machine.internal.AddressSpace;
import dev.ptcheck.machine.internal.Range;
import dev.ptcheck.machine.internal.Words;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An address space and its pages. The table is immutable; only the cells inside the pages change.
 *
 * <p>A system call publishes a new table and never clears a page in place. An access that has
 * already found its page therefore lands in that page, just as if it had come before the call.
 */
final class PageTable {
  private static final int CELLS = PAGE_BYTES / Long.BYTES;

  private final AddressSpace space;

  /** The start of each page that has been touched, ascending. All of them are accessible. */
  private final long[] starts;

  private final long[][] pages;

  PageTable(AddressSpace space) {
    this(space, new long[0], new long[0][]);
  }

  private PageTable(AddressSpace space, long[] starts, long[][] pages) {
    this.space = space;
    this.starts = starts;
    this.pages = pages;
  }

  AddressSpace space() {
    return space;
  }

  /** The page that holds {@code address}, or null if it has not been touched. */
  long @Nullable [] find(long address) {
    int index = Arrays.binarySearch(starts, address & -PAGE_BYTES);
    return index < 0 ? null : pages[index];
  }

  long[] startsIn(Range range) {
    return Arrays.copyOfRange(
        starts, firstFrom(range.start() & -PAGE_BYTES), firstFrom(range.end()));
  }

  private int firstFrom(long address) {
    int index = Arrays.binarySearch(starts, address);
    return index < 0 ? -index - 1 : index;
  }

  /** This table with a zeroed page for {@code address}; a segfault if that is not accessible. */
  PageTable touch(long address) {
    space.requireAccess(address, 1);
    return insert(new long[] {address & -PAGE_BYTES}, new long[][] {new long[CELLS]});
  }

  /** This table after a system call. */
  PageTable apply(AddressSpace.Change change) {
    int from = firstFrom(change.vacated().start());
    int count = firstFrom(change.vacated().end()) - from;
    long[] keptStarts = Arrays.copyOf(starts, starts.length - count);
    long[][] keptPages = Arrays.copyOf(pages, starts.length - count);
    System.arraycopy(starts, from + count, keptStarts, from, keptStarts.length - from);
    System.arraycopy(pages, from + count, keptPages, from, keptStarts.length - from);
    PageTable kept = new PageTable(change.space(), keptStarts, keptPages);
    if (!change.moved() || count == 0) {
      return kept;
    }
    long[] movedStarts = new long[count];
    Arrays.setAll(movedStarts, i -> starts[from + i] - change.vacated().start() + change.result());
    return kept.insert(movedStarts, Arrays.copyOfRange(pages, from, from + count));
  }

  /** Adds a run of pages between which this table has none. */
  private PageTable insert(long[] newStarts, long[][] newPages) {
    int at = firstFrom(newStarts[0]);
    int count = newStarts.length;
    long[] allStarts = Arrays.copyOf(starts, starts.length + count);
    long[][] allPages = Arrays.copyOf(pages, starts.length + count);
    System.arraycopy(starts, at, allStarts, at + count, starts.length - at);
    System.arraycopy(pages, at, allPages, at + count, starts.length - at);
    System.arraycopy(newStarts, 0, allStarts, at, count);
    System.arraycopy(newPages, 0, allPages, at, count);
    return new PageTable(space, allStarts, allPages);
  }

  /** A table with the same contents that shares no cell with this one. */
  PageTable copy() {
    long[][] copies = new long[pages.length][];
    for (int i = 0; i < pages.length; i++) {
      copies[i] = pages[i].clone();
    }
    return new PageTable(space, starts, copies);
  }

  /** Whether both have the same mappings, the same touched pages, and the same cells in them. */
  boolean hasSameContents(PageTable other) {
    return space.equals(other.space)
        && Arrays.equals(starts, other.starts)
        && Arrays.deepEquals(pages, other.pages);
  }

  /** A hash for {@link #hasSameContents}. It only adds up each page, which the JIT vectorises. */
  int contentsHash() {
    long hash = 0;
    for (long[] page : pages) {
      long sum = 0;
      for (long cell : page) {
        sum += cell;
      }
      hash = Words.mix(hash + sum);
    }
    return Long.hashCode(hash);
  }
}
