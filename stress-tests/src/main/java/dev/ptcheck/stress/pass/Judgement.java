package dev.ptcheck.stress.pass;

import dev.ptcheck.machine.concurrent.Ordering;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the gate makes of one test in one ordering.
 *
 * @param tally what jcstress saw
 * @param coverage how that compares with the explorer's set; null if there is no complete one
 * @param problems why it fails; empty if it does not
 * @param skipped why it could not run here; null if it could
 */
record Judgement(
    StressTest test,
    Ordering ordering,
    Tally tally,
    @Nullable Coverage coverage,
    List<Problem> problems,
    @Nullable String skipped) {

  boolean hasFailed() {
    return !problems.isEmpty();
  }
}
