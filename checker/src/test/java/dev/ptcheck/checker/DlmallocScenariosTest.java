package dev.ptcheck.checker;

import static dev.ptcheck.checker.junit.CheckerAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** dlmalloc with threads, and the calls that no recording covers. */
class DlmallocScenariosTest {
  private static Scenario scenario(String text) {
    return Scenario.parse("test", "profile dlmalloc-2.8.3\n" + text.replace("; ", "\n"));
  }

  @ParameterizedTest
  @CsvSource({
    "dlmalloc-2.8.3, 64",
    "dlmalloc-2.8.3, 32",
    "dlmalloc-2.8.3-footers, 64",
    "dlmalloc-2.8.3-footers, 32"
  })
  void theLockKeepsTwoThreadsApart(String profile, int bits) {
    Scenario scenario =
        scenario(
            "bits "
                + bits
                + "; setup; a = malloc(24); b = malloc(600); "
                + "thread t1; free(a); p = memalign(64, 40); "
                + "thread t2; q = realloc(b, 300000); r = calloc(1, 24)");

    assertThat(Checker.check(scenario.withProfile(profile)))
        .isVerified()
        .outcomes()
        .sometimes(Event.BLOCKED, "malloc_lock");
  }

  @Test
  void anOutcomeListsTheState() {
    String facts =
        " | segments=1 footprint=4096 mmapped_mem=0 top=0x555555559158:3680 dv=NULL smallmap=0 treemap=0";

    assertThat(Checker.outcomes(scenario("thread t1; a = malloc(24); thread t2; b = malloc(24)")))
        .areExactly(
            "ok a=0x555555559128 b=0x555555559148" + facts,
            "ok a=0x555555559148 b=0x555555559128" + facts);
  }

  /** The tag before a block is the last word of its neighbour, and realloc reads it unlocked. */
  @Test
  void reallocLosesAWordWhileTheChunkBeforeIsBeingFreed() {
    Scenario race =
        scenario(
            "setup; a = malloc(24); b = malloc(24); guard = malloc(24); store(a+16, 1); store(b+16, 7); "
                + "thread t1; free(a); thread t2; c = realloc(b, 100)");

    Result result = Checker.check(race);

    assertThat(result)
        .hasViolation(ViolationKind.CLOBBER)
        .hasMessageContaining("has not kept the contents of b");
    assertThat(result.violation().orElseThrow().counterexample())
        .contains("load b.prev_foot -> 1", "store b.prev_foot = 32", "malloc_lock");
  }

  @Test
  void footersKeepThatWordOutOfTheNeighbour() {
    Scenario race =
        scenario(
            "setup; a = malloc(16); b = malloc(16); guard = malloc(16); store(a+8, 1); store(b+8, 7); "
                + "thread t1; free(a); thread t2; c = realloc(b, 100)");

    assertThat(Checker.check(race.withProfile("dlmalloc-2.8.3-footers"))).isVerified();
  }

  @Test
  void anOddBreakLeavesAFreeChunkBeforeTop() {
    assertThat(
            Checker.check(scenario("setup; a = malloc(100); sbrk(6); b = malloc(5000); free(b)")))
        .hasViolation(ViolationKind.HEAP)
        .hasMessageContaining("the chunk before top is free");
  }

  @Test
  void anAlignmentAboveTheHighestPowerOfTwoNeverReturns() {
    assertThat(Checker.check(scenario("setup; a = memalign(0x8000000000000001, 8)")))
        .hasViolation(ViolationKind.NO_PROGRESS);
  }

  @Test
  void mallocStatsGivesTheBytesInUseTheFootprintAndItsPeak() {
    List<String> trace =
        Checker.trace(
            scenario(
                "setup; malloc_stats(); a = malloc(24); b = malloc(100); c = malloc(24); "
                    + "d = malloc(300000); free(b); malloc_stats(); free(d); malloc_stats()"));

    assertThat(trace)
        .filteredOn(line -> line.contains("malloc_stats"))
        .containsExactly(
            "main: malloc_stats() -> total=0/0 peaks=0",
            "main: malloc_stats() -> total=303168/307200 peaks=307200",
            "main: malloc_stats() -> total=64/4096 peaks=307200");
  }

  @Test
  void theFactsOfGlibcAreWorkedOut() {
    Scenario scenario =
        scenario(
            "setup; a = malloc(24); b = malloc(300000); c = memalign(65536, 300000); d = memalign(64, 300000); "
                + "d = realloc(d, 600000); assert n_mmaps == 3; free(c); free(d); assert n_mmaps == 1; "
                + "assert mmapped_mem == 303104; free(b); assert n_mmaps == 0; assert narenas == 1");

    assertThat(Checker.check(scenario)).isVerified();
  }

  @Test
  void aVariantOfGlibcIsRefused() {
    assertThatThrownBy(() -> Checker.check(scenario("revert bz19182")))
        .isInstanceOf(ScenarioException.class)
        .hasMessageContaining("dlmalloc-2.8.3 has no 'revert bz19182'")
        .hasMessageContaining("is for glibc-2.23");
  }
}
