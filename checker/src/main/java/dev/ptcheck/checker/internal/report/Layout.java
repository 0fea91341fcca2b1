package dev.ptcheck.checker.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Tables, indents and wrapped lines of plain text. */
public final class Layout {
  private static final int WIDTH = 96;

  private Layout() {}

  /** The rows, which have the same number of cells, in aligned columns. */
  public static List<String> table(List<List<String>> rows) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      Arrays.setAll(widths, column -> Math.max(widths[column], row.get(column).length()));
    }
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      StringJoiner line = new StringJoiner(" | ");
      for (int column = 0; column < widths.length; column++) {
        line.add(row.get(column) + " ".repeat(widths[column] - row.get(column).length()));
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }

  /** Indents the lines that are not empty. */
  public static String indent(String text) {
    return text.lines()
        .map(line -> line.isEmpty() ? line : "  " + line)
        .collect(Collectors.joining("\n"));
  }

  /** Breaks a long sentence between words, and indents the lines after the first. */
  public static String wrap(String sentence) {
    StringBuilder text = new StringBuilder();
    int lineStart = 0;
    for (String word : sentence.split(" ", -1)) {
      if (text.length() > lineStart && text.length() - lineStart + 1 + word.length() > WIDTH) {
        lineStart = text.length() + 1;
        text.append("\n ");
      }
      text.append(text.length() == 0 ? "" : " ").append(word);
    }
    return text.toString();
  }

  /** A message with a full stop. */
  public static String sentence(String message) {
    return message.endsWith(".") ? message : message + ".";
  }

  /** A number with its noun: {@code 1 state}, {@code 1,031 states}. */
  public static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }
}
