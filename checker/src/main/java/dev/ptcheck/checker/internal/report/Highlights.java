package dev.ptcheck.checker.internal.report;

import dev.ptcheck.checker.internal.explorer.Access;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Picks the entries of a run that explain it: those that one thread can notice of another. */
final class Highlights {
  /** How many steps lead up to a violation in a part that runs alone. */
  private static final int LAST_STEPS = 6;

  private final List<Entry> entries;

  /** For each field, the threads that have touched it, and those that have changed it. */
  private final Map<Long, Set<Integer>> users = new HashMap<>();

  private final Map<Long, Set<Integer>> writers = new HashMap<>();

  private Highlights(List<Entry> entries) {
    this.entries = entries;
    for (Entry entry : entries) {
      if (entry.phase() == Entry.Phase.THREADS && entry.what() instanceof Entry.Stepped step) {
        users
            .computeIfAbsent(step.access().address(), unused -> new HashSet<>())
            .add(entry.thread());
        if (writes(step)) {
          writers
              .computeIfAbsent(step.access().address(), unused -> new HashSet<>())
              .add(entry.thread());
        }
      }
    }
  }

  /** The entries worth showing. {@code endsInCall} says that the violation is the last entry. */
  static List<Entry> of(List<Entry> entries, boolean endsInCall) {
    Highlights highlights = new Highlights(entries);
    return IntStream.range(0, entries.size())
        .filter(index -> highlights.matters(index, endsInCall))
        .mapToObj(entries::get)
        .toList();
  }

  private boolean matters(int index, boolean endsInCall) {
    Entry entry = entries.get(index);
    if (!(entry.what() instanceof Entry.Stepped step)) {
      return true;
    }
    int fromEnd = entries.size() - index;
    if (entry.phase() != Entry.Phase.THREADS) {
      return endsInCall
          && fromEnd <= LAST_STEPS
          && entries.subList(index, entries.size() - 1).stream()
              .allMatch(later -> later.what() instanceof Entry.Stepped);
    }
    if ((endsInCall && fromEnd <= 2) || !step.access().kind().isData()) {
      return true;
    }
    Map<Long, Set<Integer>> rivals = writes(step) ? users : writers;
    return rivals.getOrDefault(step.access().address(), Set.of()).stream()
        .anyMatch(thread -> thread != entry.thread());
  }

  private static boolean writes(Entry.Stepped step) {
    return step.access().kind() != Access.Kind.LOAD;
  }
}
