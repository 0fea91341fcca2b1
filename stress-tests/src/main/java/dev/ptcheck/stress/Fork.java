package dev.ptcheck.stress;

import dev.ptcheck.machine.concurrent.Ordering;

/**
 * The JVM that jcstress starts for one test. Each has a single ordering, so that the JIT sees only
 * that one and is free to reorder what is not volatile.
 */
public final class Fork {
  private static final String PROPERTY = "ptcheck.ordering";

  private Fork() {}

  /** The ordering of this JVM; {@code VOLATILE} unless its {@link #flag} says otherwise. */
  public static Ordering ordering() {
    return Ordering.valueOf(System.getProperty(PROPERTY, Ordering.VOLATILE.name()));
  }

  /** The JVM argument that selects an ordering. */
  public static String flag(Ordering ordering) {
    return "-D" + PROPERTY + "=" + ordering;
  }
}
