package dev.ptcheck.benchmarks;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** The rows that time a whole {@code ptcheck} process, from its launcher to its exit. */
final class CommandRows {
  private static final Path RECORDINGS = Path.of("checker/src/test/resources/reference/outcomes");
  private static final int TRACE_STATEMENTS = 20_000;
  private static final int TRACE_FACTOR = 10;
  private static final int TRACE_TARGET = 12;

  private final Ptcheck ptcheck;
  private final Path scratch;

  CommandRows(Runner runner) {
    ptcheck = new Ptcheck(runner);
    scratch = runner.scratch();
  }

  List<Row> outcomes() {
    return Stream.of("three-busy-2.23", "churn-3x4-2.23", "attach-busy-2.36")
        .map(this::outcomes)
        .toList();
  }

  private Row outcomes(String name) {
    String scenario = RECORDINGS.resolve(name + ".scn").toString();
    Runner.Run run = ptcheck.cappedAt(20, Long.MAX_VALUE).run("outcomes", scenario);
    String measure = "Outcomes of `" + name + "`";
    String target = "exact, in 5 s";
    if (run.exit() != 0) {
      return Row.within(measure, run.unfinished(), 5, target);
    }
    boolean exact = run.out().equals(recording(name));
    String remark = Units.count(run.out().lines().count()) + (exact ? ", exact" : ", wrong");
    Row row = Row.within(measure, Timing.finished(run.seconds(), remark), 5, target);
    return exact ? row : row.withStatus(Row.Status.MISSED);
  }

  private static String recording(String name) {
    Path plain = RECORDINGS.resolve(name + ".outcomes");
    try (InputStream bytes =
        Files.exists(plain)
            ? Files.newInputStream(plain)
            : new GZIPInputStream(Files.newInputStream(Path.of(plain + ".gz")))) {
      return new String(bytes.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  List<Row> smallCheck() {
    String scenario = RECORDINGS.resolve("churn-2x2-2.23.scn").toString();
    Timing timing = Timing.median(() -> ptcheck.run("check", scenario).wall());
    return List.of(Row.within("A small `check`, whole process", timing, 0.5, "under 0.5 s"));
  }

  List<Row> trace() {
    Runner.Run small = trace(TRACE_STATEMENTS);
    Runner.Run large = trace(TRACE_FACTOR * TRACE_STATEMENTS);
    String ratio = "";
    Row.Status status = Row.Status.UNDECIDED;
    if (small.exit() == 0 && large.exit() == 0) {
      double time = large.seconds() / small.seconds();
      double memory = large.peakBytes() / (double) small.peakBytes();
      ratio = Units.number(time) + "× time, " + Units.number(memory) + "× memory";
      status = Row.Status.of(time <= TRACE_TARGET && memory <= TRACE_TARGET);
    } else if (small.exit() == 0 && large.seconds() > TRACE_TARGET * small.seconds()) {
      status = Row.Status.MISSED;
    }
    return List.of(
        new Row(
            "`trace` of " + Units.count(TRACE_FACTOR * TRACE_STATEMENTS) + " statements",
            withMemory(large).toString(),
            withMemory(small).of(Units.count(TRACE_STATEMENTS) + " statements"),
            ratio,
            "at most " + TRACE_TARGET + "×",
            status));
  }

  private static Timing withMemory(Runner.Run run) {
    return run.exit() == 0
        ? Timing.finished(run.seconds(), Units.memory(run.peakBytes()))
        : run.unfinished();
  }

  /** One statement in three frees a random block, so the live blocks and the bins keep growing. */
  private Runner.Run trace(int statements) {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder text = new StringBuilder("profile glibc-2.23\nsetup\n");
    List<Integer> live = new ArrayList<>();
    for (int i = 0; i < statements; i++) {
      if (i % 3 == 2) {
        Collections.swap(live, random.nextInt(live.size()), live.size() - 1);
        text.append("free(p").append(live.remove(live.size() - 1)).append(")\n");
      } else {
        text.append('p').append(i).append(" = malloc(").append(random.nextInt(2000)).append(")\n");
        live.add(i);
      }
    }
    try {
      Path file = Files.writeString(scratch.resolve("trace.scn"), text);
      return ptcheck.cappedAt(40, Long.MAX_VALUE).run("trace", file.toString());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
