package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.checker.ScenarioException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A sequence of a simulation's moves. Its text is {@code THREAD:STEPS} and {@code THREAD@ENTRY}
 * joined by commas, or {@code none}.
 */
public record Schedule(List<Integer> moves) {
  /** No move at all. */
  public static final Schedule EMPTY = new Schedule(List.of());

  private static final String NONE = "none";
  private static final Pattern PART = Pattern.compile("(\\w+)([:@])([0-9]{1,7})");

  /** Reads a schedule for a program with these threads. */
  public static Schedule parse(String text, List<String> threads) {
    if (text.strip().equals(NONE)) {
      return EMPTY;
    }
    List<Integer> moves = new ArrayList<>();
    for (String part : text.split(",", -1)) {
      Matcher matcher = PART.matcher(part.strip());
      if (!matcher.matches()) {
        throw new ScenarioException(
            "bad schedule: expected THREAD:STEPS, as in main:3,t1:12, but found '" + part + "'");
      }
      int thread = threads.indexOf(matcher.group(1));
      if (thread < 0) {
        throw new ScenarioException(
            "bad schedule: there is no thread '"
                + matcher.group(1)
                + "'; the threads are "
                + String.join(", ", threads));
      }
      int number = Integer.parseInt(matcher.group(3));
      if (matcher.group(2).equals("@")) {
        moves.add((int) Math.min(Integer.MAX_VALUE, (number + 1L) * threads.size() + thread));
      } else {
        moves.addAll(Collections.nCopies(number, thread));
      }
    }
    return new Schedule(moves);
  }

  /** The text that {@link #parse} reads. */
  public String format(List<String> threads) {
    StringJoiner text = new StringJoiner(",").setEmptyValue(NONE);
    for (int start = 0, end; start < moves.size(); start = end) {
      int move = moves.get(start);
      end = start + 1;
      while (move < threads.size() && end < moves.size() && moves.get(end) == move) {
        end++;
      }
      String thread = threads.get(move % threads.size());
      text.add(
          move < threads.size()
              ? thread + ":" + (end - start)
              : thread + "@" + (move / threads.size() - 1));
    }
    return text.toString();
  }
}
