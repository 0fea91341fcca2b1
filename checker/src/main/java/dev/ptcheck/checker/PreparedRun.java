package dev.ptcheck.checker;

import dev.ptcheck.checker.internal.program.Program;
import dev.ptcheck.checker.internal.threads.KnownEnds;
import dev.ptcheck.checker.internal.threads.ThreadedWorld;
import dev.ptcheck.machine.concurrent.Ordering;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A subject whose setup has run once, for any number of runs on real threads. This is what a
 * jcstress test keeps in a static field. It is safe for many threads.
 */
public final class PreparedRun {
  private final Program program;
  private final ThreadedWorld afterSetup;
  private final List<String> threads;
  private final @Nullable KnownEnds knownEnds;

  private PreparedRun(Program program, ThreadedWorld afterSetup, @Nullable KnownEnds knownEnds) {
    this.program = program;
    this.afterSetup = afterSetup;
    this.knownEnds = knownEnds;
    threads =
        IntStream.range(0, program.threads().size())
            .filter(thread -> !program.sections().get(thread).isEmpty())
            .mapToObj(program.threads()::get)
            .toList();
  }

  /** Runs the setup. The subject's memory model plays no part: the hardware has its own. */
  public static PreparedRun of(Subject subject, Ordering ordering) {
    Program program = subject.program();
    ThreadedWorld world = new ThreadedWorld(program, ordering);
    world.process().expectThreads(1);
    world.run(program.setup());
    return new PreparedRun(program, world, null);
  }

  /**
   * The same runs, but {@link ConcurrentRun#finish} checks each distinct final state only once,
   * which is several times faster. Runs then share a cache, so this is not for a tool that must be
   * able to replay them step by step, such as Lincheck's model checker.
   */
  public PreparedRun rememberingEnds() {
    return new PreparedRun(program, afterSetup, new KnownEnds());
  }

  /** The threads that have a section. */
  public List<String> threads() {
    return threads;
  }

  /** A fresh copy of the process as the setup left it. */
  public ConcurrentRun start() {
    ThreadedWorld world = afterSetup.copy();
    world.process().expectThreads(threads.size());
    return new ConcurrentRun(program, world, knownEnds);
  }
}
