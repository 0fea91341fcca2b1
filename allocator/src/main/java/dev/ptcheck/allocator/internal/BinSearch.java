package dev.ptcheck.allocator.internal;

import static dev.ptcheck.allocator.internal.Chunks.NON_MAIN_ARENA;
import static dev.ptcheck.allocator.internal.Chunks.PREV_INUSE;
import static dev.ptcheck.machine.Machine.NULL;

import dev.ptcheck.machine.Machine;

/**
 * The searches of {@code _int_malloc} through the doubly linked bins. Each returns a chunk that is
 * marked in use, NULL if it found none, or {@link Fastbins#BROKEN} after a failed check.
 */
final class BinSearch {
  private static final String FUNCTION = "_int_malloc";

  /** The most unsorted chunks that one pass files. */
  private static final int MAX_SORTED = 10_000;

  private final Sizes sizes;
  private final Chunks chunks;
  private final Arenas arenas;
  private final Integrity integrity;
  private final Bins bins;
  private final Consolidation consolidation;

  BinSearch(Parts parts) {
    sizes = parts.sizes;
    chunks = parts.chunks;
    arenas = parts.arenas;
    integrity = parts.integrity;
    bins = parts.bins;
    consolidation = parts.consolidation;
  }

  /** The oldest chunk of the small bin for exactly this size. */
  long exactSmall(Machine machine, long arena, long size) {
    long bin = arenas.bin(arena, sizes.binIndex(size));
    long chunk = chunks.backward.get(machine, bin);
    if (chunk == bin) {
      return NULL;
    }
    if (chunk == NULL) {
      consolidation.run(machine, arena); // The arena has not been initialised yet.
      return NULL;
    }
    long previous = chunks.backward.get(machine, chunk);
    if (chunks.forward.get(machine, previous) != chunk) {
      integrity.fail(machine, arena, "malloc(): smallbin double linked list corrupted");
      return Fastbins.BROKEN;
    }
    chunks.setFlag(machine, chunk + size, PREV_INUSE);
    chunks.backward.set(machine, bin, previous);
    chunks.forward.set(machine, previous, bin);
    markOwner(machine, arena, chunk);
    return chunk;
  }

  /**
   * Files the unsorted chunks, oldest first, until one fits exactly or the last remainder serves.
   */
  long sortUnsorted(Machine machine, long arena, long size) {
    long bin = arenas.unsorted(arena);
    for (int filed = 0; filed < MAX_SORTED; filed++) {
      long chunk = chunks.backward.get(machine, bin);
      if (chunk == bin) {
        break;
      }
      long previous = chunks.backward.get(machine, chunk);
      if (chunks.hasTinyHead(machine, chunk) || exceedsArena(machine, arena, chunk)) {
        integrity.fail(machine, arena, "malloc(): memory corruption");
      }
      long found = chunks.size(machine, chunk);
      if (sizes.isSmall(size)
          && previous == bin
          && chunk == arenas.lastRemainder.get(machine, arena)
          && sizes.less(size + sizes.minChunk, found)) {
        return splitLastRemainder(machine, arena, chunk, found, size);
      }
      chunks.backward.set(machine, bin, previous);
      chunks.forward.set(machine, previous, bin);
      if (found == size) {
        return useWhole(machine, arena, chunk, found);
      }
      bins.file(machine, arena, chunk, found);
    }
    return NULL;
  }

  private boolean exceedsArena(Machine machine, long arena, long chunk) {
    long head = chunks.head.get(machine, chunk);
    return sizes.less(arenas.systemMem.get(machine, arena), head);
  }

  private long splitLastRemainder(Machine machine, long arena, long chunk, long found, long size) {
    long bin = arenas.unsorted(arena);
    long rest = chunks.at(chunk, size);
    chunks.forward.set(machine, bin, rest);
    chunks.backward.set(machine, bin, rest);
    arenas.lastRemainder.set(machine, arena, rest);
    chunks.forward.set(machine, rest, bin);
    chunks.backward.set(machine, rest, bin);
    return writeSplitTags(machine, arena, chunk, found, size);
  }

  /** The smallest chunk that fits in the request's own large bin. */
  long bestLarge(Machine machine, long arena, long size) {
    long bin = arenas.bin(arena, sizes.binIndex(size));
    long chunk = chunks.forward.get(machine, bin);
    if (chunk == bin || sizes.less(chunks.head.get(machine, chunk), size)) {
      return NULL;
    }
    long found;
    do {
      chunk = chunks.larger.get(machine, chunk);
      found = chunks.size(machine, chunk);
    } while (sizes.less(found, size));
    // The second chunk of a size is not on the next-size ring, and so is cheaper to take.
    if (chunk != chunks.backward.get(machine, bin)
        && chunks.head.get(machine, chunk)
            == chunks.head.get(machine, chunks.forward.get(machine, chunk))) {
      chunk = chunks.forward.get(machine, chunk);
    }
    return carve(machine, arena, chunk, found, size, "malloc(): corrupted unsorted chunks");
  }

  /** The oldest or smallest chunk of the next larger bin that has one. */
  long nextLarger(Machine machine, long arena, long size) {
    long chunk = bins.lastOfNextBin(machine, arena, sizes.binIndex(size) + 1);
    if (chunk == Bins.NONE) {
      return NULL;
    }
    long found = chunks.size(machine, chunk);
    machine.require(sizes.atLeast(found, size), FUNCTION);
    return carve(machine, arena, chunk, found, size, "malloc(): corrupted unsorted chunks 2");
  }

  /** Takes a chunk out of its bin, and puts what the request leaves of it in the unsorted bin. */
  private long carve(
      Machine machine, long arena, long chunk, long found, long size, String complaint) {
    bins.unlink(machine, arena, chunk, FUNCTION);
    if (sizes.less(found - size, sizes.minChunk)) {
      return useWhole(machine, arena, chunk, found);
    }
    long first = bins.checkedFirstUnsorted(machine, arena);
    if (first == NULL) {
      integrity.fail(machine, arena, complaint);
      return Fastbins.BROKEN;
    }
    long bin = arenas.unsorted(arena);
    long rest = chunks.at(chunk, size);
    chunks.backward.set(machine, rest, bin);
    chunks.forward.set(machine, rest, first);
    chunks.forward.set(machine, bin, rest);
    chunks.backward.set(machine, first, rest);
    if (sizes.isSmall(size)) {
      arenas.lastRemainder.set(machine, arena, rest);
    }
    return writeSplitTags(machine, arena, chunk, found, size);
  }

  private long writeSplitTags(Machine machine, long arena, long chunk, long found, long size) {
    long rest = chunks.at(chunk, size);
    chunks.clearSizeLinks(machine, rest, found - size);
    chunks.start(machine, chunk, size | Arenas.ownerFlag(arena));
    chunks.start(machine, rest, found - size);
    chunks.setFoot(machine, rest, found - size);
    return chunk;
  }

  private long useWhole(Machine machine, long arena, long chunk, long size) {
    chunks.setFlag(machine, chunk + size, PREV_INUSE);
    markOwner(machine, arena, chunk);
    return chunk;
  }

  private void markOwner(Machine machine, long arena, long chunk) {
    if (arena != Arenas.MAIN) {
      chunks.setFlag(machine, chunk, NON_MAIN_ARENA);
    }
  }
}
