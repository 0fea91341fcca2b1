package dev.ptcheck.allocator.internal;

import static dev.ptcheck.allocator.internal.Chunks.IS_MMAPPED;
import static dev.ptcheck.machine.Machine.NULL;

import dev.ptcheck.machine.Machine;
import java.util.OptionalLong;
import java.util.function.LongSupplier;

/** The public allocation calls as they run when no hook is set: they pick and lock an arena. */
final class OrdinaryCalls {
  private final Sizes sizes;
  private final Chunks chunks;
  private final Arenas arenas;
  private final Globals globals;
  private final Integrity integrity;
  private final Contents contents;
  private final Heaps heaps;
  private final MappedChunks mapped;
  private final ArenaMalloc arenaMalloc;
  private final ArenaFree arenaFree;
  private final ArenaRealloc arenaRealloc;
  private final ArenaMemalign arenaMemalign;
  private final ArenaSelection selection;
  private final boolean popsWithoutLock;
  private final boolean mapsWithoutArena;
  private final boolean marksArenas;

  OrdinaryCalls(Parts parts) {
    sizes = parts.sizes;
    chunks = parts.chunks;
    arenas = parts.arenas;
    globals = parts.globals;
    integrity = parts.integrity;
    contents = parts.contents;
    heaps = parts.heaps;
    mapped = parts.mapped;
    arenaMalloc = parts.arenaMalloc;
    arenaFree = parts.arenaFree;
    arenaRealloc = parts.arenaRealloc;
    arenaMemalign = parts.arenaMemalign;
    selection = new ArenaSelection(parts);
    popsWithoutLock = parts.has(Behaviour.LOCK_FREE_POP);
    mapsWithoutArena = parts.has(Behaviour.MMAP_WITHOUT_ARENA);
    marksArenas = parts.has(Behaviour.CORRUPT_ARENAS);
  }

  /** {@code __libc_malloc}. */
  long malloc(Machine machine, long bytes) {
    if (popsWithoutLock) {
      OptionalLong popped = arenaMalloc.popWithoutLock(machine, ThreadArena.get(machine), bytes);
      if (popped.isPresent()) {
        return popped.getAsLong();
      }
    }
    long arena = selection.acquire(machine, bytes);
    long pointer = mallocIn(machine, arena, bytes);
    if (pointer == NULL && arena != NULL) {
      arena = selection.retry(machine, arena, bytes);
      pointer = mallocIn(machine, arena, bytes);
    }
    release(machine, arena);
    requireFrom(machine, arena, pointer, "__libc_malloc");
    return pointer;
  }

  private long mallocIn(Machine machine, long arena, long bytes) {
    return canServe(arena) ? arenaMalloc.malloc(machine, arena, bytes) : NULL;
  }

  private boolean canServe(long arena) {
    return arena != NULL || mapsWithoutArena;
  }

  private static void release(Machine machine, long arena) {
    if (arena != NULL) {
      machine.unlock(Arenas.mutex(arena));
    }
  }

  /** The assert that a block comes from the arena that was asked, or from a mapping. */
  private void requireFrom(Machine machine, long arena, long pointer, String function) {
    long chunk = chunks.of(pointer);
    machine.require(
        pointer == NULL
            || chunks.has(machine, chunk, IS_MMAPPED)
            || arena == heaps.arenaOf(machine, chunk),
        function);
  }

  /** {@code __libc_free}. */
  void free(Machine machine, long pointer) {
    if (pointer == NULL) {
      return;
    }
    long chunk = chunks.of(pointer);
    if (chunks.has(machine, chunk, IS_MMAPPED)) {
      mapped.raiseThresholds(machine, chunk);
      mapped.unmap(machine, chunk);
    } else {
      arenaFree.free(machine, heaps.arenaOf(machine, chunk), chunk, false);
    }
  }

  /**
   * {@code __libc_realloc} of a block to a size above zero. {@code elsewhere} is the public {@code
   * malloc} of that size.
   */
  long realloc(Machine machine, long pointer, long bytes, LongSupplier elsewhere) {
    long chunk = chunks.of(pointer);
    long oldSize = chunks.size(machine, chunk);
    // A release that marks arenas as corrupt looks the arena up first, to have one to blame.
    long arena =
        marksArenas && !chunks.has(machine, chunk, IS_MMAPPED)
            ? heaps.arenaOf(machine, chunk)
            : NULL;
    if (chunks.isMisplaced(chunk, oldSize)) {
      integrity.fail(machine, arena, "realloc(): invalid pointer");
      return NULL;
    }
    if (sizes.isOutOfRange(bytes)) {
      return NULL;
    }
    long size = sizes.chunkFor(bytes);
    if (chunks.has(machine, chunk, IS_MMAPPED)) {
      return mapped.realloc(machine, chunk, oldSize, size, elsewhere);
    }
    arena = marksArenas ? arena : heaps.arenaOf(machine, chunk);
    machine.lock(Arenas.mutex(arena));
    long result = arenaRealloc.realloc(machine, arena, chunk, oldSize, size);
    machine.unlock(Arenas.mutex(arena));
    requireFrom(machine, arena, result, "__libc_realloc");
    if (result == NULL) {
      result = elsewhere.getAsLong();
      if (result != NULL) {
        machine.copy(result, pointer, oldSize - sizes.word);
        arenaFree.free(machine, arena, chunk, false);
      }
    }
    return result;
  }

  /** {@code __libc_memalign}, later {@code _mid_memalign}, for more than the natural alignment. */
  long memalign(Machine machine, long requested, long bytes) {
    long alignment = arenaMemalign.admit(requested, bytes);
    if (alignment == 0) {
      return NULL;
    }
    long arena = selection.acquire(machine, bytes + alignment + sizes.minChunk);
    long pointer = memalignIn(machine, arena, alignment, bytes);
    if (pointer == NULL && arena != NULL) {
      arena = selection.retry(machine, arena, bytes);
      pointer = memalignIn(machine, arena, alignment, bytes);
    }
    release(machine, arena);
    requireFrom(machine, arena, pointer, arenaMemalign.entryPoint());
    return pointer;
  }

  private long memalignIn(Machine machine, long arena, long alignment, long bytes) {
    return canServe(arena) ? arenaMemalign.memalign(machine, arena, alignment, bytes) : NULL;
  }

  /** {@code __libc_calloc}, which does not clear what is fresh from the system. */
  long calloc(Machine machine, long bytes) {
    long arena = selection.acquire(machine, bytes);
    long oldTop = arena == NULL ? NULL : arenas.top.get(machine, arena);
    long dirty = arena == NULL ? 0 : dirtyBytesOfTop(machine, arena, oldTop);
    long pointer = mallocIn(machine, arena, bytes);
    requireFrom(machine, arena, pointer, "__libc_calloc");
    if (pointer == NULL && arena != NULL) {
      arena = selection.retry(machine, arena, bytes);
      pointer = mallocIn(machine, arena, bytes);
    }
    release(machine, arena);
    if (pointer == NULL) {
      return NULL;
    }
    long chunk = chunks.of(pointer);
    if (!chunks.has(machine, chunk, IS_MMAPPED)) {
      long size = chunks.size(machine, chunk);
      boolean partlyFresh =
          !contents.isPerturbing(machine) && chunk == oldTop && sizes.less(dirty, size);
      contents.clear(machine, pointer, (partlyFresh ? dirty : size) - sizes.word);
    } else if (contents.isPerturbing(machine)) {
      machine.fill(pointer, bytes, 0);
    }
    return pointer;
  }

  /** How far from the start of top the arena's memory has ever reached. */
  private long dirtyBytesOfTop(Machine machine, long arena, long top) {
    long size = chunks.size(machine, arenas.top.get(machine, arena));
    return sizes.less(size, highWaterMark(machine, arena, top) - top)
        ? highWaterMark(machine, arena, top) - top
        : size;
  }

  private long highWaterMark(Machine machine, long arena, long top) {
    if (arena == Arenas.MAIN) {
      return globals.sbrkBase.get(machine) + arenas.maxSystemMem.get(machine, arena);
    }
    return heaps.containing(top) + heaps.accessible.get(machine, heaps.containing(top));
  }
}
