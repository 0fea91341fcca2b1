package dev.ptcheck.allocator.internal;

import static dev.ptcheck.machine.Machine.NULL;
import static dev.ptcheck.machine.Order.PLAIN;

import dev.ptcheck.allocator.Mallinfo;
import dev.ptcheck.machine.Machine;

/**
 * One run of {@code __libc_mallinfo}: it locks one arena at a time, so its sums are no snapshot.
 */
final class Statistics {
  private final Machine machine;
  private final Chunks chunks;
  private final Arenas arenas;
  private final Globals globals;
  private final Consolidation consolidation;

  // The C ints of the result. They are local to this one call.
  private int systemBytes;
  private int freeChunks;
  private int fastChunks;
  private int mappedChunks;
  private int mappedBytes;
  private int peakBytes;
  private int fastBytes;
  private int usedBytes;
  private int freeBytes;
  private int topBytes;

  private Statistics(Parts parts, Machine machine) {
    this.machine = machine;
    chunks = parts.chunks;
    arenas = parts.arenas;
    globals = parts.globals;
    consolidation = parts.consolidation;
  }

  static Mallinfo collect(Parts parts, Machine machine) {
    return new Statistics(parts, machine).sumOverArenas();
  }

  private Mallinfo sumOverArenas() {
    arenas.forEach(
        machine,
        arena -> {
          machine.lock(Arenas.mutex(arena));
          add(arena);
          machine.unlock(Arenas.mutex(arena));
        });
    return new Mallinfo(
        systemBytes,
        freeChunks,
        fastChunks,
        mappedChunks,
        mappedBytes,
        peakBytes,
        fastBytes,
        usedBytes,
        freeBytes,
        topBytes);
  }

  /** {@code int_mallinfo}. */
  private void add(long arena) {
    if (arenas.top.get(machine, arena) == NULL) {
      consolidation.run(machine, arena);
    }
    int available = sizeOfTop(arena);
    freeChunks++;
    for (int index = 0; index < Sizes.FASTBINS; index++) {
      for (long chunk = machine.load(arenas.fastbin(arena, index), PLAIN);
          chunk != NULL;
          chunk = chunks.forward.get(machine, chunk)) {
        int size = (int) chunks.size(machine, chunk);
        fastChunks++;
        fastBytes += size;
        available += size;
      }
    }
    for (int index = 1; index < Sizes.BINS; index++) {
      long bin = arenas.bin(arena, index);
      for (long chunk = chunks.backward.get(machine, bin);
          chunk != bin;
          chunk = chunks.backward.get(machine, chunk)) {
        freeChunks++;
        available += (int) chunks.size(machine, chunk);
      }
    }
    freeBytes += available;
    usedBytes += (int) arenas.systemMem.get(machine, arena) - available;
    systemBytes += (int) arenas.systemMem.get(machine, arena);
    if (arena == Arenas.MAIN) {
      mappedChunks = (int) globals.mmapCount.get(machine);
      mappedBytes = (int) globals.mmapBytes.get(machine);
      peakBytes = (int) globals.totalBytesPeak.get(machine);
      topBytes = sizeOfTop(arena);
    }
  }

  private int sizeOfTop(long arena) {
    return (int) chunks.size(machine, arenas.top.get(machine, arena));
  }
}
