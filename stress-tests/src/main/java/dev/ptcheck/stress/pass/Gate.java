package dev.ptcheck.stress.pass;

import static dev.ptcheck.stress.pass.Problem.Kind.ERROR;
import static dev.ptcheck.stress.pass.Problem.Kind.FORBIDDEN;
import static dev.ptcheck.stress.pass.Problem.Kind.INCOMPLETE_SEARCH;
import static dev.ptcheck.stress.pass.Problem.Kind.NOT_IN_EXPLORER;
import static dev.ptcheck.stress.pass.Problem.Kind.NOT_IN_TSO;
import static dev.ptcheck.stress.pass.Problem.Kind.NOT_RUN;
import static dev.ptcheck.stress.pass.Problem.Kind.VIOLATION;

import dev.ptcheck.checker.Checker;
import dev.ptcheck.checker.Limits;
import dev.ptcheck.checker.Outcomes;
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
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jcstress.infra.StateCase;
import org.openjdk.jcstress.infra.collectors.TestResult;

/**
 * The rules by which a test passes. They ask what was seen, never how often or whether a rare
 * outcome came up, so that luck cannot fail a sound allocator.
 */
final class Gate {
  private final Hardware hardware;
  private final Limits limits;

  /** A gate for that machine, whose searches give up at these limits. */
  Gate(Hardware hardware, Limits limits) {
    this.hardware = hardware;
    this.limits = limits;
  }

  /** One judgement for each race of a test and each ordering, from the results of a whole pass. */
  List<Judgement> judge(StressTest test, Collection<TestResult> results) {
    List<Problem> problems = List.of();
    try {
      List<Race> races = test.races();
      if (!races.isEmpty()) {
        return races.stream().flatMap(race -> judgeRace(test, race, races, results)).toList();
      }
    } catch (RuntimeException failure) {
      problems = List.of(new Problem(ERROR, failure.toString()));
    }
    List<Judgement> judgements = new ArrayList<>();
    for (Ordering ordering : Ordering.values()) {
      Tally tally = Tally.of(results, test.name(), ordering);
      judgements.add(judgeSamples(test, null, ordering, tally).with(problems));
    }
    return judgements;
  }

  private Stream<Judgement> judgeRace(
      StressTest test, Race race, List<Race> family, Collection<TestResult> results) {
    Set<String> others =
        family.stream()
            .map(Race::member)
            .filter(member -> !member.equals(race.member()))
            .collect(Collectors.toSet());
    Outcomes sequential = Checker.outcomes(race.subject(), limits);
    return Arrays.stream(Ordering.values())
        .map(
            ordering -> {
              Tally tally = Tally.of(results, test.name(), ordering).without(others);
              return compare(judgeSamples(test, race, ordering, tally), race, sequential);
            });
  }

  /** The rules that need no explorer. {@code race} is null for a test without a scenario. */
  private Judgement judgeSamples(
      StressTest test, @Nullable Race race, Ordering ordering, Tally tally) {
    String member = race == null ? "" : race.member();
    if (test.actors() > hardware.cores() && tally.forks() == 0) {
      String reason = "needs " + test.actors() + " cores, has " + hardware.cores();
      return new Judgement(test, member, ordering, tally, null, List.of(), reason);
    }
    List<Problem> problems = new ArrayList<>();
    tally.errors().forEach(error -> problems.add(new Problem(ERROR, error)));
    if (tally.errors().isEmpty() && tally.samples() == 0) {
      problems.add(new Problem(NOT_RUN, tally.forks() == 0 ? "no fork reported" : "no sample"));
    }
    tally.counts().entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .flatMap(seen -> judgeResult(test, race, seen.getKey(), seen.getValue()).stream())
        .forEach(problems::add);
    return new Judgement(test, member, ordering, tally, null, problems, null);
  }

  /** Holds what was seen against the explorer's set for that ordering. */
  private Judgement compare(Judgement judgement, Race race, Outcomes sequential) {
    if (judgement.ordering() == Ordering.VOLATILE) {
      return compare(judgement, sequential, NOT_IN_EXPLORER);
    } else if (race.underTso().isEmpty()) {
      // With weaker orders the hardware may do what no interleaving does, if that breaks nothing.
      return compare(judgement, sequential, null);
    } else if (hardware.isX86()) {
      return compare(judgement, Checker.outcomes(race.underTso().get(), limits), NOT_IN_TSO);
    }
    return judgement.skippedFor(
        "not compared with TSO, which describes x86 and not " + hardware.architecture());
  }

  private static Judgement compare(
      Judgement judgement, Outcomes possible, Problem.@Nullable Kind beyond) {
    if (!possible.isComplete()) {
      String reason = "the explorer " + possible.cutShort().orElse("was cut short");
      return judgement.with(List.of(new Problem(INCOMPLETE_SEARCH, reason)));
    } else if (judgement.skipped() != null) {
      return judgement;
    }
    Coverage coverage = Coverage.of(possible.lines(), judgement.tally().counts().keySet());
    return judgement
        .with(coverage)
        .with(
            beyond == null
                ? List.of()
                : coverage.beyond().stream().map(line -> new Problem(beyond, line)).toList());
  }

  private static Optional<Problem> judgeResult(
      StressTest test, @Nullable Race race, String result, long count) {
    String seen = String.format(Locale.ROOT, "%,d x %s", count, result);
    StateCase outcome = test.outcomeOf(result);
    if (!StressTest.isAllowed(outcome)) {
      return Optional.of(new Problem(FORBIDDEN, seen + "\n" + outcome.description()));
    } else if (race == null) {
      return Optional.empty();
    }
    // However loose an @Outcome is, a run may only go wrong by way of the scenario's known bug.
    Optional<String> known = race.subject().expected().map(ViolationKind::label);
    return Sample.parse(result)
        .flatMap(sample -> sample.violations().stream().findFirst())
        .filter(first -> !known.equals(Optional.of(first)))
        .map(first -> new Problem(VIOLATION, seen));
  }
}
