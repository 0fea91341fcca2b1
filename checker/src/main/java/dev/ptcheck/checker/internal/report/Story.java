package dev.ptcheck.checker.internal.report;

import dev.ptcheck.checker.internal.program.Labels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** Lays a run out as text: the setup, the threads side by side, and {@code finally}. */
final class Story {
  /** A longer table, as of a call that never returns, loses its middle. */
  private static final int MAX_ROWS = 400;

  private static final int LAST_ROWS = 40;
  private static final int MAX_STATEMENTS = 60;

  private final List<String> threads;
  private final Labels labels;
  private final boolean whole;
  private final List<String> lines = new ArrayList<>();

  private Story(List<String> threads, Labels labels, boolean whole) {
    this.threads = threads;
    this.labels = labels;
    this.whole = whole;
  }

  /** The lines that tell these entries. Unless {@code whole}, long parts are shortened. */
  static List<String> tell(
      List<Entry> entries, List<String> threads, Labels labels, boolean whole) {
    Story story = new Story(threads, labels, whole);
    for (Entry.Phase phase : Entry.Phase.values()) {
      List<Entry> part = entries.stream().filter(entry -> entry.phase() == phase).toList();
      if (part.isEmpty()) {
        continue;
      }
      if (phase == Entry.Phase.THREADS) {
        story.addTable(part);
      } else {
        story.addSequence(phase.name().toLowerCase(Locale.ROOT), part);
      }
      story.lines.add("");
    }
    return story.lines;
  }

  private void addSequence(String title, List<Entry> entries) {
    List<String> part = new ArrayList<>();
    int statement = 0;
    for (Entry entry : entries) {
      if (entry.what() instanceof Entry.Began began) {
        statement = part.size();
        part.add("  " + threads.get(entry.thread()) + ": " + began.action().text());
      } else if (entry.what() instanceof Entry.Returned returned) {
        String result = returned.result().apply(labels);
        part.set(statement, part.get(statement) + (result.isEmpty() ? "" : " -> " + result));
      } else {
        part.add("  " + cell(entry) + (site(entry).isEmpty() ? "" : "  (" + site(entry) + ")"));
      }
    }
    lines.add(title);
    lines.addAll(shortened(part, MAX_STATEMENTS));
  }

  private void addTable(List<Entry> entries) {
    List<Integer> columns = entries.stream().map(Entry::thread).distinct().sorted().toList();
    List<List<String>> rows = new ArrayList<>();
    List<String> heading = new ArrayList<>(List.of("step"));
    columns.forEach(thread -> heading.add(threads.get(thread)));
    heading.add("in");
    rows.add(heading);
    int lastMove = 0;
    for (Entry entry : entries) {
      List<String> row = new ArrayList<>(Collections.nCopies(heading.size(), ""));
      row.set(0, entry.move() == lastMove ? "" : Integer.toString(entry.move()));
      row.set(1 + columns.indexOf(entry.thread()), cell(entry));
      row.set(heading.size() - 1, site(entry));
      rows.add(row);
      lastMove = entry.move();
    }
    int[] widths = new int[heading.size()];
    rows.forEach(
        row -> Arrays.setAll(widths, column -> Math.max(widths[column], row.get(column).length())));
    lines.addAll(shortened(rows.stream().map(row -> align(row, widths)).toList(), MAX_ROWS));
  }

  private static String align(List<String> row, int[] widths) {
    StringBuilder line =
        new StringBuilder(" ".repeat(widths[0] - row.get(0).length())).append(row.get(0));
    for (int column = 1; column < row.size(); column++) {
      line.append(" | ")
          .append(row.get(column))
          .append(" ".repeat(widths[column] - row.get(column).length()));
    }
    return line.toString().stripTrailing();
  }

  private List<String> shortened(List<String> part, int most) {
    if (whole || part.size() <= most) {
      return part;
    }
    List<String> kept = new ArrayList<>(part.subList(0, most / 4));
    kept.add("  ... " + (part.size() - kept.size() - LAST_ROWS) + " lines ...");
    kept.addAll(part.subList(part.size() - LAST_ROWS, part.size()));
    return kept;
  }

  private String cell(Entry entry) {
    Entry.What what = entry.what();
    if (what instanceof Entry.Began began) {
      return began.action().text();
    } else if (what instanceof Entry.Stepped step) {
      return "  " + StepText.explain(step.access(), step.value(), labels);
    } else if (what instanceof Entry.Returned returned) {
      return ("  return " + returned.result().apply(labels)).stripTrailing();
    } else if (what instanceof Entry.Flushed store) {
      return "  flush "
          + labels.address(store.address())
          + " = "
          + labels.value(store.address(), store.value());
    }
    return "  " + ((Entry.Crashed) what).outcome();
  }

  private static String site(Entry entry) {
    return entry.what() instanceof Entry.Stepped step ? step.site() : "";
  }
}
