package dev.ptcheck.checker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.machine.concurrent.Ordering;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real threads run the same scenarios as the explorer, and do nothing that it does not know. */
class RealThreadsTest {
  private static Set<Observation> sample(Subject subject) throws InterruptedException {
    return RealThreads.sample(subject, Ordering.VOLATILE, 300).keySet();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "outcomes/push-pop-2.23",
        "outcomes/fork-malloc-2.17",
        "outcomes/realloc-free-2.23",
        "outcomes/remap-unmap-2.23",
        "races/bz15073-segfault-bug",
        "races/bz19182-bug"
      })
  void everyOutcomeIsOneOfTheExplorers(String name) throws InterruptedException {
    Scenario scenario = Scenario.load("reference/" + name + ".scn");

    assertThat(sample(scenario))
        .isNotEmpty()
        .extracting(Observation::outcome)
        .isSubsetOf(Checker.outcomes(scenario).all());
  }

  @ParameterizedTest
  @EnumSource(Ordering.class)
  void aProducerAndAConsumerBreakNothing(Ordering ordering) throws InterruptedException {
    Map<Observation, Long> counts =
        RealThreads.sample(
            Scenario.load("../scenarios/examples/producer-consumer.scn"), ordering, 1_000);

    assertThat(counts.keySet()).allSatisfy(seen -> assertThat(seen.violations()).isEmpty());
    assertThat(counts.values().stream().mapToLong(Long::longValue).sum()).isEqualTo(1_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
      ARENAS ~ thread t1..t2;exit
      ABORT ~ thread t1..t2;free(a)
      OVERLAP ~ free(a);free(b);free(a);thread t1;x = malloc(24);y = malloc(24);z = malloc(24)
      ASSERTION ~ thread t1;assert a == b
      """)
  void aViolationOfEveryScheduleIsSeen(ViolationKind kind, String lines)
      throws InterruptedException {
    Scenario scenario =
        Scenario.parse(
            "test",
            ("profile glibc-2.17;env MALLOC_ARENA_MAX=1;setup;a = malloc(24);t1: b = malloc(24);t2: c = malloc(24);"
                    + lines)
                .replace(';', '\n'));

    assertThat(sample(scenario))
        .isNotEmpty()
        .allSatisfy(seen -> assertThat(seen.violations()).containsKey(kind));
  }
}
