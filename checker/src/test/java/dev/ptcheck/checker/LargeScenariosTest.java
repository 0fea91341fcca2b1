package dev.ptcheck.checker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scenarios that are long, wide or ask for much memory. */
class LargeScenariosTest {
  private static ScenarioBuilder withBlocks(int count) {
    ScenarioBuilder builder = Scenario.builder("long").profile("glibc-2.23");
    for (int i = 0; i < count; i++) {
      builder.setup("p" + i + " = malloc(24)");
    }
    return builder;
  }

  @Test
  void aLongChainOfFreeChunksIsCheckedAndConsolidated() {
    ScenarioBuilder builder = withBlocks(10_000);
    for (int i = 0; i < 10_000; i++) {
      builder.setup("free(p" + i + ")");
    }

    Result result = Checker.check(builder.setup("q = malloc(5000)", "assert q == p0").build());

    assertThat(result.verdict()).isEqualTo(Verdict.VERIFIED);
  }

  @Test
  void anOverlapWithABlockOfALongSetupIsFound() {
    Scenario scenario =
        withBlocks(200)
            .setup("free(p100)", "free(p101)", "free(p100)", "a = malloc(24)", "b = malloc(24)")
            .thread("t1", "c = malloc(24)")
            .thread("main", "d = malloc(24)")
            .expect(ViolationKind.OVERLAP)
            .build();

    assertThat(Checker.check(scenario).toString()).contains("d and a are the same live block");
  }

  @Test
  void aWriteIntoABlockOfALongSetupIsFound() {
    Scenario scenario =
        withBlocks(200)
            .setup("free(p100)", "a = malloc(24)")
            .atEnd("free(p100)")
            .expect(ViolationKind.CLOBBER)
            .build();

    assertThat(Checker.check(scenario).toString()).contains("inside the live block a ");
  }

  @Test
  void aThousandThreadsAreTraced() {
    ScenarioBuilder builder = Scenario.builder("wide").profile("glibc-2.23").cores(200);
    builder.setup("m = malloc(24)");
    for (int i = 0; i < 1000; i++) {
      builder.setup("t" + i + ": p" + i + " = malloc(24)");
    }

    assertThat(Checker.trace(builder.setup("heap").build()))
        .anyMatch(line -> line.contains("narenas=1001"));
  }

  /** Twenty gigabytes in all: far past the limit on touched memory, if they were touched. */
  @ParameterizedTest
  @ValueSource(ints = {0, 65536})
  void gigabytesAreClearedAndMovedWithoutBeingTouched(int mappings) {
    Scenario scenario =
        Scenario.builder("huge")
            .profile("glibc-2.23")
            .setup(
                "mallopt(M_MMAP_MAX, " + mappings + ")",
                "a = calloc(4096, 1048576)",
                "store(a + 4000000000, 7)",
                "fence = malloc(200000)",
                "b = realloc(a, 8000000000)",
                "assert b != NULL",
                "c = calloc(1, 4000000000)",
                "assert c != NULL",
                "free(b)")
            .build();

    assertThat(Checker.check(scenario).verdict()).isEqualTo(Verdict.VERIFIED);
  }

  @Test
  void writingAGigabyteIsRefused() {
    Scenario scenario =
        Scenario.builder("perturb")
            .profile("glibc-2.23")
            .setup("mallopt(M_PERTURB, 1)", "a = malloc(1073741824)")
            .build();

    assertThatThrownBy(() -> Checker.trace(scenario)).hasMessageContaining("more than 512 MiB");
  }
}
