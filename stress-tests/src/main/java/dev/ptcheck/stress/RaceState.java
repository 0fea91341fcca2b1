package dev.ptcheck.stress;

import dev.ptcheck.checker.ConcurrentRun;
import dev.ptcheck.machine.concurrent.Ordering;
import java.util.List;

/**
 * One sample of a race: a fresh copy of its heap. A test extends this, calls {@link #run} from each
 * {@code @Actor} and {@link #finish} from its {@code @Arbiter}, and is then compared with the
 * explorer.
 */
public abstract class RaceState {
  /** The JIT moves no access across a stumble, which would take away what AS_WRITTEN is for. */
  private static final boolean STUMBLES = Fork.ordering() == Ordering.VOLATILE;

  private final List<Race> races;
  private final Race race;
  private final ConcurrentRun run;
  private final StartLine startLine;

  /** Copies the heap that the race's setup has left. */
  protected RaceState(Race race) {
    this(List.of(race), race);
  }

  /** A sample of the race whose turn it is. */
  protected RaceState(Family family) {
    this(family.members(), family.next());
  }

  private RaceState(List<Race> races, Race race) {
    this.races = races;
    this.race = race;
    run = race.start();
    startLine = new StartLine(race.threads().size());
  }

  /** The races of this test: one, or the members of its family. */
  public final List<Race> races() {
    return races;
  }

  /** Runs one thread's section, at about the same time as the others. */
  protected final void run(String thread) {
    Stumble stumble = STUMBLES ? Stumble.sometimes() : null;
    startLine.await();
    run.run(thread, stumble);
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
