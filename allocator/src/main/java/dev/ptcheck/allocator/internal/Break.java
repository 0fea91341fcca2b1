package dev.ptcheck.allocator.internal;

import dev.ptcheck.machine.Fault;
import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.internal.Accessor;

/** {@code MORECORE}: the allocator's way to move the break. */
@Accessor
final class Break {
  private final Sizes sizes;
  private final Globals globals;

  Break(Parts parts) {
    sizes = parts.sizes;
    globals = parts.globals;
  }

  /** Calls {@code sbrk} through its function pointer; returns the old break or FAILED. */
  long move(Machine machine, long increment) {
    long function = globals.morecore.get(machine);
    if (function != Hook.SBRK.code) {
      throw Fault.segfault(function);
    }
    return machine.sbrk(sizes.signed(increment));
  }

  /** Runs {@code __after_morecore_hook}. */
  void announce(Machine machine) {
    Hook.runApplicationHook(machine, globals.afterMorecoreHook);
  }
}
