package dev.ptcheck.allocator.internal;

import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.internal.Accessor;

/** {@code MORECORE}: the allocator's way to move the break. */
@Accessor
final class Break {
  private final Sizes sizes;
  private final Globals globals;
  private final Hooks hooks;

  Break(Parts parts) {
    sizes = parts.sizes;
    globals = parts.globals;
    hooks = parts.hooks;
  }

  /**
   * Calls {@code sbrk} through its function pointer, if it has one; returns the old break or
   * FAILED.
   */
  long move(Machine machine, long increment) {
    hooks.expect(machine, globals.morecore, Hook.SBRK);
    return machine.sbrk(sizes.signed(increment));
  }

  /** Runs {@code __after_morecore_hook}. */
  void announce(Machine machine) {
    hooks.runApplicationHook(machine, globals.afterMorecoreHook);
  }
}
