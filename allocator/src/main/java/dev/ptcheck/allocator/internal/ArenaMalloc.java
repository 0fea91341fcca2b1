package dev.ptcheck.allocator.internal;

import static dev.ptcheck.machine.Machine.NULL;

import dev.ptcheck.machine.Machine;
import java.util.OptionalLong;

/** {@code _int_malloc}: the order in which an arena's sources of memory are tried. */
final class ArenaMalloc {
  private final Sizes sizes;
  private final Chunks chunks;
  private final Globals globals;
  private final Contents contents;
  private final Fastbins fastbins;
  private final Consolidation consolidation;
  private final MappedChunks mapped;
  private final BinSearch search;
  private final Top top;

  ArenaMalloc(Parts parts) {
    sizes = parts.sizes;
    chunks = parts.chunks;
    globals = parts.globals;
    contents = parts.contents;
    fastbins = parts.fastbins;
    consolidation = parts.consolidation;
    mapped = parts.mapped;
    search = new BinSearch(parts);
    top = new Top(parts);
  }

  /** A block or NULL. The caller holds the arena's lock; with no arena, the block is a mapping. */
  long malloc(Machine machine, long arena, long bytes) {
    if (sizes.isOutOfRange(bytes)) {
      return NULL;
    }
    long size = sizes.chunkFor(bytes);
    return handOut(
        machine, arena == NULL ? mapped.map(machine, size) : find(machine, arena, size), bytes);
  }

  /** The pop of {@code mutate lock-free-pop}; empty if {@code malloc} should go on as usual. */
  OptionalLong popWithoutLock(Machine machine, long arena, long bytes) {
    long chunk =
        arena == NULL || sizes.isOutOfRange(bytes)
            ? NULL
            : findFast(machine, arena, sizes.chunkFor(bytes));
    return chunk == NULL ? OptionalLong.empty() : OptionalLong.of(handOut(machine, chunk, bytes));
  }

  private long handOut(Machine machine, long chunk, long bytes) {
    if (chunk == NULL || chunk == Fastbins.BROKEN) {
      return NULL;
    }
    long pointer = chunks.pointerTo(chunk);
    contents.perturbNew(machine, pointer, sizes.wrap(bytes));
    return pointer;
  }

  private long findFast(Machine machine, long arena, long size) {
    return sizes.atLeast(globals.maxFast.get(machine), size)
        ? fastbins.take(machine, arena, size)
        : NULL;
  }

  private long find(Machine machine, long arena, long size) {
    long chunk = findFast(machine, arena, size);
    if (chunk != NULL) {
      return chunk;
    }
    if (sizes.isSmall(size)) {
      chunk = search.exactSmall(machine, arena, size);
    } else {
      consolidation.runIfNeeded(machine, arena);
    }
    while (chunk == NULL) {
      chunk = findAnyFit(machine, arena, size);
      // Pushes take no lock, so there can be new fast chunks after every consolidation.
      if (chunk == NULL && !consolidation.runIfNeeded(machine, arena)) {
        return top.fromSystem(machine, arena, size);
      }
    }
    return chunk;
  }

  private long findAnyFit(Machine machine, long arena, long size) {
    long chunk = search.sortUnsorted(machine, arena, size);
    if (chunk == NULL && !sizes.isSmall(size)) {
      chunk = search.bestLarge(machine, arena, size);
    }
    if (chunk == NULL) {
      chunk = search.nextLarger(machine, arena, size);
    }
    return chunk == NULL ? top.split(machine, arena, size) : chunk;
  }
}
