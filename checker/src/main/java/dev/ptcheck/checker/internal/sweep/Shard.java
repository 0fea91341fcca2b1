package dev.ptcheck.checker.internal.sweep;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One of several equal parts of a sweep. Programs are dealt out in turn, so that each part gets as
 * many large ones as the others.
 *
 * @param index which part, from 1
 * @param count how many parts there are
 */
public record Shard(int index, int count) {
  /** The sweep in one part. */
  public static final Shard WHOLE = new Shard(1, 1);

  /** Checks the numbers. */
  public Shard {
    if (index < 1 || index > count) {
      throw malformed(index + "/" + count);
    }
  }

  /**
   * Reads {@code I/N}.
   *
   * @throws IllegalArgumentException if it is no such thing
   */
  public static Shard parse(String text) {
    Matcher parts = Pattern.compile("([0-9]{1,9})/([0-9]{1,9})").matcher(text);
    if (!parts.matches()) {
      throw malformed(text);
    }
    return new Shard(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)));
  }

  private static IllegalArgumentException malformed(String text) {
    return new IllegalArgumentException("expected I/N with I from 1 to N, not '" + text + "'");
  }

  /** The number in the whole sweep of this part's program at a position, both from 0. */
  long numberAt(long position) {
    return position * count + index - 1;
  }

  /** How many of so many programs are in this part. */
  long shareOf(long programs) {
    return programs / count + (programs % count >= index ? 1 : 0);
  }

  @Override
  public String toString() {
    return index + "/" + count;
  }
}
