package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.internal.AddressSpace;
import java.util.Collections;
import java.util.List;

/** The numbers that cells hold in place of values. Simulations that share it share fingerprints. */
final class Numbering {
  /** What a call has read so far. Number 0 stands for a thread that is between two actions. */
  final Interned<Object> histories = new Interned<>("");

  /** The values of a thread's variables. */
  final Interned<List<Long>> variables =
      new Interned<>(Collections.nCopies(Machine.THREAD_VARIABLES, 0L));

  final Interned<List<StoreBuffers.Pending>> buffers = new Interned<>(List.of());

  final Interned<AddressSpace> spaces;

  Numbering(int wordBytes) {
    spaces = new Interned<>(AddressSpace.initial(wordBytes));
  }
}
