package dev.ptcheck.stress;

import dev.ptcheck.checker.ConcurrentRun;

/**
 * One sample of a race: a fresh copy of its heap. A test extends this, calls {@link #run} from each
 * {@code @Actor} and {@link #finish} from its {@code @Arbiter}, and is then compared with the
 * explorer.
 */
public abstract class RaceState {
  private final Race race;
  private final ConcurrentRun run;
  private final StartLine startLine;

  /** Copies the heap that the race's setup has left. */
  protected RaceState(Race race) {
    this.race = race;
    run = race.start();
    startLine = new StartLine(race.threads().size());
  }

  /** The race of which this is a sample. */
  public final Race race() {
    return race;
  }

  /** Runs one thread's section, at about the same time as the others. */
  protected final void run(String thread) {
    startLine.await();
    run.run(thread);
  }

  /** Runs {@code finally}, checks the heap, and returns the text of the {@link Sample}. */
  protected final String finish() {
    if (!startLine.isComplete()) {
      throw new IllegalStateException(
          race.subject().name() + " needs exactly one actor for each of " + race.threads());
    }
    return race.result(run.finish());
  }
}
