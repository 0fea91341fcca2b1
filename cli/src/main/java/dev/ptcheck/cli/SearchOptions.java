package dev.ptcheck.cli;

import dev.ptcheck.checker.Limits;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The flags that bound a search. */
final class SearchOptions {
  private static final int MAX_JOBS = 256;
  private static final long PROGRESS_NANOS = Duration.ofSeconds(5).toNanos();

  /** The ways to leave out schedules that cannot matter. */
  enum Reduction {
    /** Any thread may run between any two steps. */
    none
  }

  @Option(
      names = "--max-states",
      paramLabel = "N",
      converter = Count.class,
      description = "Give up, as incomplete, after N states.")
  private long maxStates = Long.MAX_VALUE;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      converter = Seconds.class,
      description = "Give up on a scenario, as incomplete, after this time.")
  private Duration timeout = Limits.NONE.timeout();

  @Option(
      names = "--reduction",
      paramLabel = "none",
      description = "Switch threads at every step. This is the default.")
  Reduction reduction = Reduction.none;

  @Option(
      names = "--jobs",
      paramLabel = "N",
      converter = Count.class,
      description = "Use at most N cores. The default is all of them.")
  private long jobs = Limits.NONE.jobs();

  /** How many threads may work at once. */
  int jobs() {
    return (int) Math.min(jobs, MAX_JOBS);
  }

  /** The limits for one scenario, whose progress is printed every few seconds. */
  Limits limits(String name, PrintWriter err) {
    AtomicLong due = new AtomicLong(System.nanoTime() + PROGRESS_NANOS);
    return Limits.NONE
        .withMaxStates(maxStates)
        .withTimeout(timeout)
        .withJobs(jobs())
        .withProgress(
            (states, bytes) -> {
              if (System.nanoTime() - due.get() > 0) {
                due.set(System.nanoTime() + PROGRESS_NANOS);
                err.printf(Locale.ROOT, "%s: %,d states so far%n", name, states);
              }
              return true;
            });
  }

  static final class Count implements CommandLine.ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      if (!text.matches("0*[1-9][0-9]{0,17}")) {
        throw new CommandLine.TypeConversionException(
            "expected a whole number above 0, not '" + text + "'");
      }
      return Long.valueOf(text);
    }
  }

  static final class Seconds implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      if (!text.matches("[0-9]*\\.?[0-9]+") || Double.parseDouble(text) == 0) {
        throw new CommandLine.TypeConversionException(
            "expected a number of seconds above 0, not '" + text + "'");
      }
      return Duration.ofNanos((long) Math.ceil(Double.parseDouble(text) * 1e9));
    }
  }
}
