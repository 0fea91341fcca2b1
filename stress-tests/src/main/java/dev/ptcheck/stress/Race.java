package dev.ptcheck.stress;

import dev.ptcheck.checker.ConcurrentRun;
import dev.ptcheck.checker.Observation;
import dev.ptcheck.checker.Outcome;
import dev.ptcheck.checker.PreparedRun;
import dev.ptcheck.checker.Subject;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** A scenario whose setup has run, and the words for its outcomes. Safe for many threads. */
public final class Race {
  private final Subject subject;
  private final Function<Outcome, String> labels;
  private final PreparedRun prepared;
  private final Map<Observation, String> results = new ConcurrentHashMap<>();

  private Race(Subject subject, Function<Outcome, String> labels) {
    this.subject = subject;
    this.labels = labels;
    prepared = PreparedRun.of(subject, Fork.ordering()).rememberingEnds();
  }

  /**
   * Runs the setup.
   *
   * @param labels says in a few words what a run without a violation shows
   */
  public static Race of(Subject subject, Function<Outcome, String> labels) {
    return new Race(subject, labels);
  }

  /** What the explorer searches. */
  public Subject subject() {
    return subject;
  }

  /** The threads that each need an actor. */
  public List<String> threads() {
    return prepared.threads();
  }

  /** The text of a run's {@link Sample}. */
  public String result(Observation run) {
    String known = results.get(run);
    return known != null
        ? known
        : results.computeIfAbsent(run, unused -> Sample.of(run, labels).toString());
  }

  ConcurrentRun start() {
    return prepared.start();
  }
}
