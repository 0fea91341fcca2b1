package dev.ptcheck.checker;

import dev.ptcheck.checker.internal.report.Reports;
import dev.ptcheck.machine.Internal;
import java.util.List;

/** A schedule that breaks a check. */
public final class Violation {
  private final ViolationKind kind;
  private final String message;
  private final List<String> explanation;
  private final String schedule;
  private final int preemptions;
  private final String counterexample;

  /** Creates a violation. */
  @Internal
  public Violation(
      ViolationKind kind,
      String message,
      List<String> explanation,
      String schedule,
      int preemptions,
      String counterexample) {
    this.kind = kind;
    this.message = message;
    this.explanation = List.copyOf(explanation);
    this.schedule = schedule;
    this.preemptions = preemptions;
    this.counterexample = counterexample;
  }

  /** The check that it breaks. */
  public ViolationKind kind() {
    return kind;
  }

  /** What is wrong, in one line. The wording may change between releases. */
  public String message() {
    return message;
  }

  /** Sentences on why: which read went stale, and who changed it. The wording may change. */
  public List<String> explanation() {
    return explanation;
  }

  /** The schedule, as {@link Checker#replay} and {@code ptcheck replay} take it. */
  public String schedule() {
    return schedule;
  }

  /** How often the schedule takes the turn from a thread that could have gone on. */
  public int preemptions() {
    return preemptions;
  }

  /** The run, with the threads side by side. The layout may change between releases. */
  public String counterexample() {
    return counterexample;
  }

  @Override
  public String toString() {
    return kind.label() + "\n" + Reports.text(this);
  }
}
