package dev.ptcheck.checker;

import dev.ptcheck.checker.internal.program.Program;
import dev.ptcheck.checker.internal.threads.ThreadedWorld;
import dev.ptcheck.machine.concurrent.Ordering;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A subject whose setup has run once, for any number of runs on real threads. This is what a
 * jcstress test keeps in a static field. It is safe for many threads.
 */
public final class PreparedRun {
  private final Program program;
  private final ThreadedWorld afterSetup;
  private final List<String> threads;

  private PreparedRun(Program program, Ordering ordering) {
    this.program = program;
    afterSetup = new ThreadedWorld(program, ordering);
    afterSetup.process().expectThreads(1);
    afterSetup.run(program.setup());
    threads =
        IntStream.range(0, program.threads().size())
            .filter(thread -> !program.sections().get(thread).isEmpty())
            .mapToObj(program.threads()::get)
            .toList();
  }

  /** Runs the setup. The subject's memory model plays no part: the hardware has its own. */
  public static PreparedRun of(Subject subject, Ordering ordering) {
    return new PreparedRun(subject.program(), ordering);
  }

  /** The threads that have a section. */
  public List<String> threads() {
    return threads;
  }

  /** A fresh copy of the process as the setup left it. */
  public ConcurrentRun start() {
    ThreadedWorld world = afterSetup.copy();
    world.process().expectThreads(threads.size());
    return new ConcurrentRun(program, world);
  }
}
