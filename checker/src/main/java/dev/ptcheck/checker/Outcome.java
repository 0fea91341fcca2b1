package dev.ptcheck.checker;

import java.math.BigInteger;
import java.util.Optional;

/**
 * How one run ended: a line of {@code ptcheck outcomes}.
 *
 * @param line such as {@code segfault}, or {@code ok x=0x555555559010 | narenas=1 ...}
 */
public record Outcome(String line) {
  /** Whether the run reached its end. */
  public boolean isOk() {
    return line.startsWith("ok ");
  }

  /**
   * The text of a variable or a fact, such as {@code free_list}. Empty if the outcome has none of
   * that name, as for an empty fastbin or a run that did not reach its end.
   */
  public Optional<String> field(String name) {
    int start = isOk() ? line.indexOf(" " + name + "=") : -1;
    if (start < 0) {
      return Optional.empty();
    }
    int end = line.indexOf(' ', start + 1);
    return Optional.of(line.substring(start + name.length() + 2, end < 0 ? line.length() : end));
  }

  /**
   * A variable or a numeric fact, such as {@code x} or {@code n_mmaps}.
   *
   * @throws IllegalArgumentException if the outcome has no number of that name
   */
  public long value(String name) {
    String text =
        field(name)
            .orElseThrow(
                () -> new IllegalArgumentException("no '" + name + "' in the outcome: " + line));
    if (text.startsWith("0x")) {
      return Long.parseUnsignedLong(text.substring(2), 16);
    }
    return text.equals("NULL") ? 0 : new BigInteger(text).longValue();
  }

  @Override
  public String toString() {
    return line;
  }
}
