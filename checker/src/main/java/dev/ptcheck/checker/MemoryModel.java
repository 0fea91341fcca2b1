package dev.ptcheck.checker;

import dev.ptcheck.machine.Internal;
import java.util.Arrays;
import java.util.Locale;

/** When one thread's store becomes visible to the others. Loads are never reordered. */
public enum MemoryModel {
  /** Sequential consistency: at once. */
  SC,
  /** Total store order, as on x86: later, but in the order in which the thread issued them. */
  TSO,
  /** Partial store order: later, and in any order that releases and barriers allow. */
  PSO;

  /** Its name in scenarios and on the command line. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The model with that label. */
  @Internal
  public static MemoryModel named(String label) {
    return Arrays.stream(values())
        .filter(model -> model.label().equals(label))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "unknown memory model '" + label + "'; the models are sc, tso, pso"));
  }
}
