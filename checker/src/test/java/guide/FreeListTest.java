package guide;

import static dev.ptcheck.checker.junit.CheckerAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.checker.Checker;
import dev.ptcheck.checker.Event;
import dev.ptcheck.checker.MemoryModel;
import dev.ptcheck.checker.Observation;
import dev.ptcheck.checker.RealThreads;
import dev.ptcheck.checker.Result;
import dev.ptcheck.checker.Scenario;
import dev.ptcheck.checker.ViolationKind;
import dev.ptcheck.machine.concurrent.Ordering;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FreeListTest {
  static final Scenario RACE =
      Scenario.builder("pop against pop, pop, push")
          .setup("a = malloc(32)", "b = malloc(32)", "free(b)", "free(a)")
          .thread("t1", "w = malloc(32)")
          .thread("t2", "x = malloc(32)", "y = malloc(32)", "free(x)")
          .atEnd("z = malloc(32)")
          .build();

  @Test
  void thePlainListHandsOutOneBlockTwice() {
    Result result = Checker.check(RACE.withAllocator(new FreeList()));

    assertThat(result).hasViolation(ViolationKind.OVERLAP).needsPreemptions(1);
  }

  @ParameterizedTest
  @EnumSource(MemoryModel.class)
  void theTaggedListIsSafeInEverySchedule(MemoryModel model) {
    Result result = Checker.check(RACE.withAllocator(new TaggedFreeList()).withMemoryModel(model));

    assertThat(result)
        .isVerified()
        .outcomes()
        .sometimes(Event.CAS_FAILED, "head")
        .sometimes("t1 gets the block that t2 has freed", run -> run.value("w") == run.value("x"))
        .always("every call gets a block", run -> run.value("w") != 0 && run.value("z") != 0);
  }

  @Test
  void theTaggedListAlsoHoldsOnRealThreads() throws InterruptedException {
    Scenario scenario = RACE.withAllocator(new TaggedFreeList());

    Map<Observation, Long> seen = RealThreads.sample(scenario, Ordering.AS_WRITTEN, 2_000);

    assertThat(seen.keySet()).allSatisfy(run -> assertThat(run.violations()).isEmpty());
  }
}
