package dev.ptcheck.allocator.internal;

import static dev.ptcheck.machine.Machine.NULL;
import static dev.ptcheck.machine.Order.RELEASE;

import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.internal.Words;

/**
 * {@code _int_new_arena}: builds an arena at the start of a new heap and links it into the ring.
 */
final class ArenaCreation {
  private final Sizes sizes;
  private final Chunks chunks;
  private final Arenas arenas;
  private final Globals globals;
  private final Heaps heaps;
  private final Consolidation consolidation;
  private final ArenaFreeList freeList;
  private final boolean countsThreads;
  private final boolean hasFreeListLock;
  private final boolean placeIsReserved;

  ArenaCreation(Parts parts) {
    sizes = parts.sizes;
    chunks = parts.chunks;
    arenas = parts.arenas;
    globals = parts.globals;
    heaps = parts.heaps;
    consolidation = parts.consolidation;
    freeList = parts.freeList;
    countsThreads = parts.has(Behaviour.ATTACHED_THREADS);
    hasFreeListLock = parts.has(Behaviour.FREE_LIST_LOCK);
    placeIsReserved = parts.has(Behaviour.ARENA_LIMIT_CAS);
  }

  /** A locked arena that is now the calling thread's, if possible with room for {@code bytes}. */
  long create(Machine machine, long bytes) {
    long overhead = heaps.headerBytes + arenas.bytes + sizes.alignment;
    long heap = heaps.create(machine, bytes + overhead, globals.topPad.get(machine));
    if (heap == NULL) {
      heap = heaps.create(machine, overhead, globals.topPad.get(machine));
    }
    if (heap == NULL) {
      return NULL;
    }
    long arena = build(machine, heap);
    long replaced = ThreadArena.get(machine);
    ThreadArena.set(machine, arena);
    Arenas.resetMutex(machine, Arenas.mutex(arena));
    if (hasFreeListLock) {
      // The arena is on the ring before it is locked: another thread may use it first.
      link(machine, arena, NULL);
      machine.lock(globals.freeListLock.address());
      freeList.detach(machine, replaced);
      machine.unlock(globals.freeListLock.address());
      machine.lock(Arenas.mutex(arena));
    } else {
      machine.lock(Arenas.mutex(arena));
      link(machine, arena, replaced);
    }
    return arena;
  }

  private long build(Machine machine, long heap) {
    long arena = heap + heaps.headerBytes;
    heaps.owner.set(machine, heap, arena);
    consolidation.initialise(machine, arena);
    if (countsThreads) {
      arenas.attached.set(machine, arena, 1);
    }
    long size = heaps.size.get(machine, heap);
    arenas.maxSystemMem.set(machine, arena, size);
    arenas.systemMem.set(machine, arena, size);
    globals.heapBytes.add(machine, heaps.size.get(machine, heap));
    long top = Words.alignUp(arena + arenas.bytes, sizes.alignment);
    arenas.top.set(machine, arena, top);
    chunks.start(
        machine, arenas.top.get(machine, arena), heap + heaps.size.get(machine, heap) - top);
    return arena;
  }

  private void link(Machine machine, long arena, long toDetach) {
    machine.lock(globals.listLock.address());
    freeList.detach(machine, toDetach);
    arenas.next.set(machine, arena, arenas.next.get(machine, Arenas.MAIN));
    // The ring is walked without the lock, so the arena must be whole before it can be reached.
    machine.fence(RELEASE);
    arenas.next.set(machine, Arenas.MAIN, arena);
    if (!placeIsReserved) {
      globals.arenaCount.add(machine, 1);
    }
    machine.unlock(globals.listLock.address());
  }
}
