package dev.ptcheck.stress.pass;

import static dev.ptcheck.stress.pass.Problem.Kind.ERROR;
import static dev.ptcheck.stress.pass.Problem.Kind.FORBIDDEN;
import static dev.ptcheck.stress.pass.Problem.Kind.INCOMPLETE_SEARCH;
import static dev.ptcheck.stress.pass.Problem.Kind.NOT_IN_EXPLORER;
import static dev.ptcheck.stress.pass.Problem.Kind.NOT_RUN;
import static dev.ptcheck.stress.pass.Problem.Kind.VIOLATION;

import dev.ptcheck.checker.Checker;
import dev.ptcheck.checker.Limits;
import dev.ptcheck.checker.Outcomes;
import dev.ptcheck.checker.Subject;
import dev.ptcheck.checker.ViolationKind;
import dev.ptcheck.machine.concurrent.Ordering;
import dev.ptcheck.stress.Race;
import dev.ptcheck.stress.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.openjdk.jcstress.infra.StateCase;
import org.openjdk.jcstress.infra.collectors.TestResult;

/**
 * The rules by which a test passes. They ask what was seen, never how often or whether a rare
 * outcome came up, so that luck cannot fail a sound allocator.
 */
final class Gate {
  private final int cores;
  private final Limits limits;

  /** A gate for a machine with so many cores, whose searches give up at these limits. */
  Gate(int cores, Limits limits) {
    this.cores = cores;
    this.limits = limits;
  }

  /** The explorer's side of a test. It serves both orderings. */
  private record Search(Subject subject, Outcomes outcomes) {}

  /** One judgement for each ordering, from the results of a whole pass. */
  List<Judgement> judge(StressTest test, Collection<TestResult> results) {
    List<Problem> problems = new ArrayList<>();
    Search search = search(test, problems);
    return Arrays.stream(Ordering.values())
        .map(
            ordering ->
                judge(
                    test,
                    ordering,
                    Tally.of(results, test.name(), ordering),
                    search,
                    new ArrayList<>(problems)))
        .toList();
  }

  /** Null if the test has no scenario, or cannot be set up. */
  private @Nullable Search search(StressTest test, List<Problem> problems) {
    try {
      Subject subject = test.race().map(Race::subject).orElse(null);
      if (subject == null) {
        return null;
      }
      Outcomes outcomes = Checker.outcomes(subject, limits);
      if (!outcomes.isComplete()) {
        String reason = outcomes.cutShort().orElse("was cut short");
        problems.add(new Problem(INCOMPLETE_SEARCH, "the explorer " + reason));
      }
      return new Search(subject, outcomes);
    } catch (RuntimeException failure) {
      problems.add(new Problem(ERROR, failure.toString()));
      return null;
    }
  }

  private Judgement judge(
      StressTest test,
      Ordering ordering,
      Tally tally,
      @Nullable Search search,
      List<Problem> problems) {
    if (test.actors() > cores && tally.forks() == 0) {
      String reason = "needs " + test.actors() + " cores, has " + cores;
      return new Judgement(test, ordering, tally, null, problems, reason);
    }
    tally.errors().forEach(error -> problems.add(new Problem(ERROR, error)));
    if (tally.errors().isEmpty() && tally.samples() == 0) {
      problems.add(new Problem(NOT_RUN, tally.forks() == 0 ? "no fork reported" : "no sample"));
    }
    tally.counts().entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .flatMap(seen -> judgeResult(test, search, seen.getKey(), seen.getValue()).stream())
        .forEach(problems::add);
    Coverage coverage = null;
    if (search != null && search.outcomes().isComplete()) {
      coverage = Coverage.of(search.outcomes().lines(), tally.counts().keySet());
      // With weaker orders the hardware may do what no interleaving does, if that breaks nothing.
      if (ordering == Ordering.VOLATILE) {
        coverage.beyond().forEach(line -> problems.add(new Problem(NOT_IN_EXPLORER, line)));
      }
    }
    return new Judgement(test, ordering, tally, coverage, problems, null);
  }

  private static Optional<Problem> judgeResult(
      StressTest test, @Nullable Search search, String result, long count) {
    String seen = String.format(Locale.ROOT, "%,d x %s", count, result);
    StateCase outcome = test.outcomeOf(result);
    if (!StressTest.isAllowed(outcome)) {
      return Optional.of(new Problem(FORBIDDEN, seen + "\n" + outcome.description()));
    } else if (search == null) {
      return Optional.empty();
    }
    // However loose an @Outcome is, a run may only go wrong by way of the scenario's known bug.
    Optional<String> known = search.subject().expected().map(ViolationKind::label);
    return Sample.parse(result)
        .flatMap(sample -> sample.violations().stream().findFirst())
        .filter(first -> !known.equals(Optional.of(first)))
        .map(first -> new Problem(VIOLATION, seen));
  }
}
