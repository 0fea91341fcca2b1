package dev.ptcheck.benchmarks;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/**
 * How long a tool took for a task.
 *
 * @param end whether it finished the task
 * @param seconds the time until it finished or was stopped
 * @param remark what else the table should say; for an unfinished task, the reason
 */
record Timing(End end, double seconds, String remark) {
  /** How a task has ended. */
  enum End {
    /** With the right answer. */
    FINISHED,
    /** At a cap, so the time is a lower bound. */
    CAPPED,
    /** With an error or a wrong answer, or it never started; the time means nothing. */
    FAILED
  }

  private static final int REPEATS = 5;

  /** A task is not repeated once it has had this much time. */
  private static final double REPEAT_SECONDS = 4;

  static Timing finished(double seconds, String remark) {
    return new Timing(End.FINISHED, seconds, remark);
  }

  static Timing capped(double seconds, String reason) {
    return new Timing(End.CAPPED, seconds, reason);
  }

  static Timing failed(String reason) {
    return new Timing(End.FAILED, Double.NaN, reason);
  }

  /** The median of a few runs of a short task. One run that does not finish is the result. */
  static Timing median(Supplier<Timing> task) {
    List<Timing> runs = new ArrayList<>();
    double spent = 0;
    while (runs.size() < REPEATS && (spent < REPEAT_SECONDS || runs.size() % 2 == 0)) {
      Timing run = task.get();
      if (!run.isFinished()) {
        return run;
      }
      runs.add(run);
      spent += run.seconds;
    }
    runs.sort(Comparator.comparingDouble(Timing::seconds));
    return runs.get(runs.size() / 2);
  }

  boolean isFinished() {
    return end == End.FINISHED;
  }

  /** The same, with the name of the tool or its settings in front. */
  String of(String who) {
    return who + ": " + this;
  }

  @Override
  public String toString() {
    return switch (end) {
      case FINISHED -> Units.time(seconds) + (remark.isEmpty() ? "" : " (" + remark + ")");
      case CAPPED -> "over " + Units.time(seconds) + " (" + remark + ")";
      case FAILED -> "no result (" + remark + ")";
    };
  }
}
