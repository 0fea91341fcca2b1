package dev.ptcheck.checker.internal.explorer;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Numbers immutable values, so that a cell can hold one. The first value is number 0. */
final class Interned<T> {
  private final List<T> values = new ArrayList<>();
  private final Map<T, Integer> numbers = new HashMap<>();

  Interned(T first) {
    numberOf(first);
  }

  int numberOf(T value) {
    return numbers.computeIfAbsent(
        value,
        fresh -> {
          values.add(fresh);
          return values.size() - 1;
        });
  }

  T get(long number) {
    return values.get((int) number);
  }
}
