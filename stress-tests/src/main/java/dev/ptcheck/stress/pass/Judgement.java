package dev.ptcheck.stress.pass;

import dev.ptcheck.machine.concurrent.Ordering;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the gate makes of one race in one ordering.
 *
 * @param member the race's name in the test's family; empty if the test is no family
 * @param tally what jcstress saw
 * @param coverage how that compares with the explorer's set; null if there is no complete one
 * @param problems why it fails; empty if it does not
 * @param skipped why it could not run or be compared here; null if it could
 */
record Judgement(
    StressTest test,
    String member,
    Ordering ordering,
    Tally tally,
    @Nullable Coverage coverage,
    List<Problem> problems,
    @Nullable String skipped) {

  /** The test's name, and the member's if it has one. */
  String name() {
    return test.name() + (member.isEmpty() ? "" : "[" + member + "]");
  }

  Judgement with(List<Problem> more) {
    List<Problem> all = Stream.concat(problems.stream(), more.stream()).toList();
    return new Judgement(test, member, ordering, tally, coverage, all, skipped);
  }

  Judgement with(Coverage compared) {
    return new Judgement(test, member, ordering, tally, compared, problems, skipped);
  }

  /** This judgement as skipped; an earlier reason stays. */
  Judgement skippedFor(String reason) {
    return new Judgement(
        test, member, ordering, tally, coverage, problems, skipped != null ? skipped : reason);
  }

  boolean hasFailed() {
    return !problems.isEmpty();
  }
}
