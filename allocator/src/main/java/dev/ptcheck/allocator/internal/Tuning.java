package dev.ptcheck.allocator.internal;

import dev.ptcheck.allocator.Tunable;
import dev.ptcheck.machine.Machine;

/** {@code __libc_mallopt}, once the allocator is initialised. */
final class Tuning {
  private final Sizes sizes;
  private final Globals globals;
  private final Consolidation consolidation;

  Tuning(Parts parts) {
    sizes = parts.sizes;
    globals = parts.globals;
    consolidation = parts.consolidation;
  }

  /** Sets a parameter under the main arena's lock; false if the value is out of range. */
  boolean set(Machine machine, Tunable parameter, int value) {
    machine.lock(Arenas.mutex(Arenas.MAIN));
    consolidation.run(machine, Arenas.MAIN);
    boolean accepted = accepts(parameter, value);
    if (accepted) {
      apply(machine, parameter, value);
    }
    machine.unlock(Arenas.mutex(Arenas.MAIN));
    return accepted;
  }

  private boolean accepts(Tunable parameter, int value) {
    return switch (parameter) {
      case M_MXFAST -> value >= 0 && value <= sizes.maxFastRequest();
      case M_MMAP_THRESHOLD -> value >= 0 && value <= sizes.heapMax / 2;
      default -> true;
    };
  }

  private void apply(Machine machine, Tunable parameter, int value) {
    switch (parameter) {
      case M_GRANULARITY -> {} // glibc accepts and ignores a parameter that it does not know.
      case M_MXFAST -> globals.maxFast.set(machine, sizes.fastLimitFor(value));
      case M_TRIM_THRESHOLD -> setAndFixThresholds(machine, globals.trimThreshold, value);
      case M_TOP_PAD -> setAndFixThresholds(machine, globals.topPad, value);
      case M_MMAP_THRESHOLD -> setAndFixThresholds(machine, globals.mmapThreshold, value);
      case M_MMAP_MAX -> setAndFixThresholds(machine, globals.mmapCountLimit, value);
      case M_CHECK_ACTION -> globals.checkAction.set(machine, value);
      case M_PERTURB -> globals.perturbByte.set(machine, value);
      case M_ARENA_TEST -> setIfPositive(machine, globals.arenaTest, value);
      case M_ARENA_MAX -> setIfPositive(machine, globals.arenaMax, value);
    }
  }

  private void setAndFixThresholds(Machine machine, Global global, int value) {
    global.set(machine, value);
    globals.thresholdsFixed.set(machine, 1);
  }

  private static void setIfPositive(Machine machine, Global global, int value) {
    if (value > 0) {
      global.set(machine, value);
    }
  }
}
