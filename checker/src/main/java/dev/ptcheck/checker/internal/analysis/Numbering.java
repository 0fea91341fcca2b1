package dev.ptcheck.checker.internal.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives equal values the same number, so that a cell can hold one. The first has number 0. */
final class Numbering<T> {
  private final List<T> values = new ArrayList<>();
  private final Map<T, Integer> numbers = new HashMap<>();

  Numbering(T first) {
    numberOf(first);
  }

  /** The number of a value, which may never change afterwards. */
  int numberOf(T value) {
    Integer known = numbers.putIfAbsent(value, values.size());
    if (known != null) {
      return known;
    }
    values.add(value);
    return values.size() - 1;
  }

  T get(long number) {
    return values.get((int) number);
  }
}
