package dev.ptcheck.allocator.internal;

import dev.ptcheck.allocator.Profile;
import java.util.EnumSet;
import java.util.Set;

/** The releases that are modelled, each as a set of behaviours. */
public enum Release {
  /** glibc 2.17, built with {@code PER_THREAD}. */
  GLIBC_2_17(
      "glibc-2.17",
      "per-thread arenas; has bugs 15073, 11087 and 19048",
      Behaviour.ENTRY_CHECK_AFTER_CAS,
      Behaviour.NEXT_SIZE_RECHECK,
      Behaviour.ARENA_LIMIT_CAS),
  /** glibc 2.23. */
  GLIBC_2_23(
      "glibc-2.23",
      "fixes those three, counts attached threads; has bugs 20370 and 20284",
      Behaviour.ENTRY_CHECK_AFTER_CAS,
      Behaviour.NEXT_SIZE_RECHECK,
      Behaviour.ARENA_LIMIT_CAS,
      Behaviour.ENTRY_CHECK_NEEDS_LOCK,
      Behaviour.ATOMIC_MMAP_COUNTERS,
      Behaviour.ATTACHED_THREADS,
      Behaviour.FREE_LIST_LOCK,
      Behaviour.CORRUPT_ARENAS,
      Behaviour.MMAP_WITHOUT_ARENA,
      Behaviour.NEXT_SIZE_LINK_CHECK,
      Behaviour.TRIM_GUARDS_PAD,
      Behaviour.HEAP_TRIM_THRESHOLD,
      Behaviour.MEMALIGN_OVERFLOW_CHECKS,
      Behaviour.CHECK_LENGTH_AVOIDS_MAGIC);

  private final String label;
  private final String summary;

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<Behaviour> behaviours;

  Release(String label, String summary, Behaviour... behaviours) {
    this.label = label;
    this.summary = summary;
    this.behaviours = Set.of(behaviours);
  }

  /** The release that a {@code profile} line names. */
  public static Release named(String name) {
    for (Release release : values()) {
      if (release.label.equals(name)) {
        return release;
      }
    }
    throw new IllegalArgumentException(
        "unknown profile '" + name + "'; the profiles are " + String.join(", ", Profile.names()));
  }

  /** Its name in a {@code profile} line. */
  public String label() {
    return label;
  }

  /** What sets it apart, in one line. */
  public String summary() {
    return summary;
  }

  /** A fresh, mutable set of its behaviours. */
  public Set<Behaviour> behaviours() {
    return EnumSet.copyOf(behaviours);
  }
}
