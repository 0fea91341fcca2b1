package dev.ptcheck.checker.internal.report;

import dev.ptcheck.checker.internal.explorer.Access;
import dev.ptcheck.checker.internal.explorer.Observer;
import dev.ptcheck.checker.internal.program.Action;
import dev.ptcheck.checker.internal.program.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** Writes down all that one run does. */
final class Journal implements Observer {
  private final List<Entry> entries = new ArrayList<>();
  private Entry.Phase phase = Entry.Phase.SETUP;
  private int move;

  List<Entry> entries() {
    return entries;
  }

  /** Says that the next move of the schedule starts. */
  void nextMove() {
    move++;
  }

  /** Every value that a step has read or written. */
  List<Long> values() {
    List<Long> values = new ArrayList<>();
    for (Entry entry : entries) {
      if (entry.what() instanceof Entry.Stepped step && step.access().kind().isData()) {
        values.add(step.access().operand());
        step.value().ifPresent(values::add);
      }
    }
    return values;
  }

  private void add(Action action, Entry.What what) {
    if (!action.text().isEmpty()) {
      entries.add(new Entry(phase, phase == Entry.Phase.THREADS ? move : 0, action.thread(), what));
    }
  }

  @Override
  public void concurrent(boolean started) {
    phase = started ? Entry.Phase.THREADS : Entry.Phase.FINALLY;
  }

  @Override
  public void began(Action action) {
    add(action, new Entry.Began(action));
  }

  @Override
  public void stepped(Action action, Access access, OptionalLong value, String site) {
    add(action, new Entry.Stepped(access, value, site));
  }

  @Override
  public void returned(Action action, long[] result) {
    add(action, new Entry.Returned(labels -> action.describe(result, labels::pointer)));
  }

  @Override
  public void crashed(Action action, Finding finding) {
    add(action, new Entry.Crashed(String.valueOf(finding.outcome())));
  }

  @Override
  public void flushed(int thread, long address, long value) {
    entries.add(new Entry(phase, move, thread, new Entry.Flushed(address, value)));
  }

  @Override
  public boolean wantsSites() {
    return true;
  }
}
