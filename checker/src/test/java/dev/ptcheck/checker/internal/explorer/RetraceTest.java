package dev.ptcheck.checker.internal.explorer;

import static dev.ptcheck.machine.Order.PLAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.checker.Algorithm;
import dev.ptcheck.checker.internal.program.Action;
import dev.ptcheck.machine.Machine;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RetraceTest {
  private static final int STEPS = 100;

  private static void branchOnEachValue(Machine machine) {
    for (long value = 0; value >= 0; ) {
      value = value == 0 ? afterZero(machine) : afterOther(machine);
    }
  }

  private static long afterZero(Machine machine) {
    return machine.load(Machine.DATA, PLAIN);
  }

  private static long afterOther(Machine machine) {
    return machine.load(Machine.DATA, PLAIN);
  }

  @Test
  void findsEachSiteOneByOneAndThenAllAtOnce() {
    Action action =
        Algorithm.builder("branches")
            .thread("t1")
            .run("loop", RetraceTest::branchOnEachValue)
            .build()
            .program()
            .sections()
            .stream()
            .flatMap(List::stream)
            .findFirst()
            .orElseThrow();
    Retrace call =
        new Retrace(8, action, Action.NOTHING, Collections.nCopies(Machine.THREAD_VARIABLES, 0L));
    List<Supplier<Site>> sites =
        IntStream.range(0, STEPS).mapToObj(step -> call.add((step + 1) % 3)).toList();

    for (int step = STEPS - 1; step >= 0; step--) {
      assertThat(sites.get(step).get().method())
          .isEqualTo(step % 3 == 0 ? "RetraceTest.afterZero" : "RetraceTest.afterOther");
    }
  }
}
