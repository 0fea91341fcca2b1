package dev.ptcheck.stress;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Races that share one test, and so one JVM. Its samples take them in turn, and each is judged and
 * reported by itself. A result starts with the name of its race, as in {@code [SB] in order: ...}.
 * Safe for many threads.
 */
public final class Family {
  /** A fork runs at least one stride of so many samples, so each member has one however busy. */
  public static final int MOST_MEMBERS = 32;

  private final List<Race> members;
  private final AtomicInteger turn = new AtomicInteger();

  private Family(List<Race> members) {
    this.members = members;
  }

  /**
   * A family of these races.
   *
   * @throws IllegalArgumentException unless there are 1 to {@link #MOST_MEMBERS}, with the same
   *     threads and each with a name of its own
   */
  public static Family of(List<Race> races) {
    List<Race> members = races.stream().map(Race::asMember).toList();
    if (members.isEmpty() || members.size() > MOST_MEMBERS) {
      throw new IllegalArgumentException(
          "a family needs 1 to " + MOST_MEMBERS + " races, not " + members.size());
    }
    List<String> names = members.stream().map(Race::member).toList();
    if (names.stream().distinct().count() < names.size()
        || names.stream().anyMatch(name -> name.isEmpty() || name.contains("]"))) {
      throw new IllegalArgumentException(
          "each race of a family needs a name of its own, without ']': " + names);
    }
    if (members.stream().map(Race::threads).distinct().count() > 1) {
      throw new IllegalArgumentException("the races of a family need the same threads: " + names);
    }
    return new Family(members);
  }

  List<Race> members() {
    return members;
  }

  Race next() {
    return members.get(Math.floorMod(turn.getAndIncrement(), members.size()));
  }
}
