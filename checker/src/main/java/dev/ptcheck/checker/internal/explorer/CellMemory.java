package dev.ptcheck.checker.internal.explorer;

import static dev.ptcheck.machine.Machine.PAGE_BYTES;

import dev.ptcheck.machine.internal.AddressSpace;
import dev.ptcheck.machine.internal.PagedMemory;
import dev.ptcheck.machine.internal.Range;
import dev.ptcheck.machine.internal.Words;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The explorer's main memory and address space, kept in {@link Cells}. */
final class CellMemory implements PagedMemory {
  private static final int CELLS_PER_PAGE = PAGE_BYTES / Long.BYTES;
  private static final int CACHE_BITS = 6;
  private static final int ABSENT = -1;

  private final Cells cells;
  private final Interned<AddressSpace> spaces;
  private final int spaceCell;

  /** The first cell of each page that any schedule has written. */
  private final NavigableMap<Long, Integer> pages = new TreeMap<>();

  private final long[] cachedPages = new long[1 << CACHE_BITS];
  private final int[] cachedCells = new int[1 << CACHE_BITS];

  CellMemory(Cells cells, int wordBytes) {
    this.cells = cells;
    spaces = new Interned<>(AddressSpace.initial(wordBytes));
    spaceCell = cells.allocate(1);
    Arrays.fill(cachedPages, ABSENT);
  }

  @Override
  public AddressSpace space() {
    return spaces.get(cells.get(spaceCell));
  }

  /** Applies a system call. Pages that are not mapped always hold zeros. */
  void apply(AddressSpace.Change change) {
    for (long page : pagesIn(change.vacated())) {
      int from = cellOf(page, false);
      int to =
          change.moved() ? cellOf(page - change.vacated().start() + change.result(), true) : ABSENT;
      for (int i = 0; i < CELLS_PER_PAGE; i++) {
        if (to != ABSENT) {
          cells.set(to + i, cells.get(from + i));
        }
        cells.set(from + i, 0);
      }
    }
    cells.set(spaceCell, spaces.numberOf(change.space()));
  }

  /** Makes sure that {@link #pagesIn} lists the page of {@code address}. */
  void touch(long address) {
    cellOf(address, true);
  }

  private int cellOf(long address, boolean create) {
    long page = address & -PAGE_BYTES;
    int line = (int) ((page * 0x9e3779b97f4a7c15L) >>> (Long.SIZE - CACHE_BITS));
    if (cachedPages[line] != page) {
      Integer first =
          create
              ? pages.computeIfAbsent(page, unused -> cells.allocate(CELLS_PER_PAGE))
              : pages.get(page);
      if (first == null) {
        return ABSENT;
      }
      cachedPages[line] = page;
      cachedCells[line] = first;
    }
    return cachedCells[line] + (int) (address - page) / Long.BYTES;
  }

  @Override
  public long peek(long address, int bytes) {
    space().requireAccess(address, bytes);
    return read(address, bytes);
  }

  private long read(long address, int bytes) {
    int offset = (int) (address & 7);
    if (offset + bytes > Long.BYTES) {
      int first = Long.BYTES - offset;
      return read(address, first) | (read(address + first, bytes - first) << (Byte.SIZE * first));
    }
    int cell = cellOf(address, false);
    return cell == ABSENT ? 0 : (cells.get(cell) >>> (Byte.SIZE * offset)) & Words.mask(bytes);
  }

  @Override
  public void poke(long address, int bytes, long value) {
    int offset = (int) (address & 7);
    if (offset + bytes > Long.BYTES) {
      int first = Long.BYTES - offset;
      poke(address, first, value);
      poke(address + first, bytes - first, value >>> (Byte.SIZE * first));
      return;
    }
    int cell = cellOf(address, true);
    long mask = Words.mask(bytes) << (Byte.SIZE * offset);
    cells.set(cell, (cells.get(cell) & ~mask) | ((value << (Byte.SIZE * offset)) & mask));
  }

  @Override
  public long[] pagesIn(Range range) {
    if (range.length() <= 0) {
      return new long[0];
    }
    return pages.subMap(range.start() & -PAGE_BYTES, range.end()).keySet().stream()
        .mapToLong(Long::longValue)
        .toArray();
  }
}
