package dev.ptcheck.stress.pass;

import static dev.ptcheck.machine.concurrent.Ordering.AS_WRITTEN;
import static dev.ptcheck.machine.concurrent.Ordering.VOLATILE;
import static dev.ptcheck.stress.pass.Forks.ended;
import static dev.ptcheck.stress.pass.Forks.saw;
import static dev.ptcheck.stress.pass.Problem.Kind.ERROR;
import static dev.ptcheck.stress.pass.Problem.Kind.FORBIDDEN;
import static dev.ptcheck.stress.pass.Problem.Kind.INCOMPLETE_SEARCH;
import static dev.ptcheck.stress.pass.Problem.Kind.NOT_IN_EXPLORER;
import static dev.ptcheck.stress.pass.Problem.Kind.NOT_RUN;
import static dev.ptcheck.stress.pass.Problem.Kind.VIOLATION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.checker.Limits;
import dev.ptcheck.checker.Scenario;
import dev.ptcheck.machine.concurrent.Ordering;
import dev.ptcheck.stress.Race;
import dev.ptcheck.stress.RaceState;
import dev.ptcheck.stress.arenas.BlockContents;
import dev.ptcheck.stress.fastbins.TwoPushesAgainstPop;
import dev.ptcheck.stress.mmap.Bug11087;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.infra.StateCase;
import org.openjdk.jcstress.infra.Status;
import org.openjdk.jcstress.infra.TestInfo;
import org.openjdk.jcstress.infra.collectors.TestResult;

class GateTest {
  static final StressTest BROKEN = StressTest.named(Bug11087.Glibc217.class.getCanonicalName());
  static final StressTest FIXED = StressTest.named(Bug11087.Glibc223.class.getCanonicalName());
  static final StressTest THREE_ACTORS = StressTest.named(TwoPushesAgainstPop.class.getName());

  static final String SOUND_LINE =
      "ok | narenas=1 free_list=none n_mmaps=0 mmapped_mem=0 arena0.top=0x555555559020:135136";
  static final String LOST_LINE = SOUND_LINE.replace("n_mmaps=0", "n_mmaps=1");
  static final String SOUND = "both zero: " + SOUND_LINE;
  static final String LOST = "violates counters: " + LOST_LINE + " # n_mmaps is 1";

  /** Differs from a possible line only in its last digit, of which the label says nothing. */
  private static final String OTHER_TOP = SOUND.replace(":135136", ":135137");

  private final Gate gate = new Gate(Hardware.here(2), Limits.NONE);

  private Judgement judge(StressTest test, Ordering ordering, TestResult... forks) {
    return gate.judge(test, List.of(forks)).stream()
        .filter(judgement -> judgement.ordering() == ordering)
        .findFirst()
        .orElseThrow();
  }

  private static List<Problem.Kind> kinds(Judgement judgement) {
    return judgement.problems().stream().map(Problem::kind).toList();
  }

  /** A test of two actors whose only {@code @Outcome} accepts these results. */
  private static StressTest accepting(String results, Class<?> type) {
    TestInfo info = new TestInfo("made.Up", type.getName(), "", "", 2, List.of("a", "b"), false);
    info.addCase(new StateCase(Pattern.compile(results), Expect.ACCEPTABLE, "Anything goes."));
    return new StressTest(info);
  }

  @ParameterizedTest
  @EnumSource
  void aRareRaceThatNeverShowsIsReportedAndPasses(Ordering ordering) {
    Judgement judgement = judge(BROKEN, ordering, saw(BROKEN, ordering, SOUND));

    assertThat(judgement.problems()).isEmpty();
    assertThat(judgement.coverage().shown()).containsExactly(SOUND_LINE);
    assertThat(judgement.coverage().neverShown()).hasSize(3).contains(LOST_LINE);
  }

  @ParameterizedTest
  @EnumSource
  void theKnownBugPassesOnTheReleaseThatHasIt(Ordering ordering) {
    Judgement judgement =
        judge(BROKEN, ordering, saw(BROKEN, ordering, SOUND), saw(BROKEN, ordering, SOUND, LOST));

    assertThat(judgement.problems()).isEmpty();
    assertThat(judgement.tally().counts()).containsEntry(SOUND, 2_000L).containsEntry(LOST, 1_000L);
    assertThat(judgement.coverage().shown()).containsExactly(SOUND_LINE, LOST_LINE);
  }

  @Test
  void theSameBugIsForbiddenOnTheFixedRelease() {
    Judgement judgement = judge(FIXED, AS_WRITTEN, saw(FIXED, AS_WRITTEN, SOUND, LOST));

    assertThat(judgement.problems())
        .containsExactly(
            new Problem(FORBIDDEN, "1,000 x " + LOST + "\nAn atomic update cannot be lost."));
  }

  @Test
  void aForbiddenResultFailsThoughTheExplorerHasItsLine() {
    TestResult fork = saw(FIXED, VOLATILE, "violates heap: " + SOUND_LINE);

    assertThat(kinds(judge(FIXED, VOLATILE, fork))).containsExactly(FORBIDDEN);
  }

  @Test
  void aResultThatNoOutcomeMatchesIsForbidden() {
    StressTest test = accepting("1, 2", BlockContents.class);

    assertThat(kinds(judge(test, VOLATILE, saw(test, VOLATILE, "1, 2")))).isEmpty();
    assertThat(kinds(judge(test, VOLATILE, saw(test, VOLATILE, "2, 2"))))
        .containsExactly(FORBIDDEN);
  }

  @Test
  void aVolatileRunMustEndInOneOfTheExplorersLines() {
    Judgement judgement = judge(FIXED, VOLATILE, saw(FIXED, VOLATILE, SOUND, OTHER_TOP));

    assertThat(kinds(judgement)).containsExactly(NOT_IN_EXPLORER);
    assertThat(judgement.problems().get(0).detail()).endsWith(":135137");
  }

  @Test
  void aRunAsWrittenMayEndBeyondThemIfItBreaksNothing() {
    Judgement judgement = judge(FIXED, AS_WRITTEN, saw(FIXED, AS_WRITTEN, OTHER_TOP));

    assertThat(judgement.problems()).isEmpty();
    assertThat(judgement.coverage().beyond()).singleElement().asString().endsWith(":135137");
  }

  @Test
  void aViolationOtherThanTheKnownBugFailsWhateverTheOutcomesAccept() {
    StressTest broken = accepting(".*", Bug11087.Glibc217.class);
    StressTest fixed = accepting(".*", Bug11087.Glibc223.class);
    String heap = "violates heap and counters: " + LOST_LINE;

    assertThat(kinds(judge(broken, AS_WRITTEN, saw(broken, AS_WRITTEN, LOST)))).isEmpty();
    assertThat(kinds(judge(broken, AS_WRITTEN, saw(broken, AS_WRITTEN, heap))))
        .containsExactly(VIOLATION);
    assertThat(kinds(judge(fixed, AS_WRITTEN, saw(fixed, AS_WRITTEN, LOST))))
        .containsExactly(VIOLATION);
  }

  @Test
  void anIncompleteSearchFails() {
    Judgement judgement =
        new Gate(Hardware.here(2), Limits.NONE.withoutReduction().withMaxStates(3))
            .judge(FIXED, List.of(saw(FIXED, VOLATILE, SOUND)))
            .get(0);

    assertThat(kinds(judgement)).containsExactly(INCOMPLETE_SEARCH);
    assertThat(judgement.coverage()).isNull();
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NORMAL")
  void oneForkThatErrsFailsTheTest(Status status) {
    TestResult erring = ended(FIXED, VOLATILE, status);
    erring.addMessage("java.lang.IllegalStateException: boom");

    assertThat(judge(FIXED, VOLATILE, saw(FIXED, VOLATILE, SOUND), erring).problems())
        .containsExactly(new Problem(ERROR, status + "\njava.lang.IllegalStateException: boom"));
  }

  /** Names a release that does not exist. */
  public static class Unsound extends RaceState {
    public Unsound() {
      super(Race.of(Scenario.builder("unsound").profile("glibc-0").build(), end -> "any"));
    }
  }

  @Test
  void aTestThatCannotBeSetUpFailsEvenWhereItWouldBeSkipped() {
    Judgement judgement =
        new Gate(Hardware.here(1), Limits.NONE)
            .judge(accepting(".*", Unsound.class), List.of())
            .get(0);

    assertThat(kinds(judgement)).containsExactly(ERROR);
    assertThat(judgement.problems().get(0).detail()).contains("cannot be set up", "glibc-0");
    assertThat(Totals.of(List.of(judgement))).isEqualTo(new Totals(0, 1, 0));
  }

  @Test
  void aTestMustRunInEachOrderingAndAnothersForksDoNotCount() {
    TestResult[] forks = {saw(FIXED, VOLATILE, SOUND), saw(BROKEN, AS_WRITTEN, SOUND)};

    assertThat(judge(FIXED, VOLATILE, forks).problems()).isEmpty();
    assertThat(judge(FIXED, AS_WRITTEN, forks).problems())
        .containsExactly(new Problem(NOT_RUN, "no fork reported"));
  }

  @Test
  void aForkWithoutSamplesHasNotRun() {
    assertThat(judge(FIXED, VOLATILE, saw(FIXED, VOLATILE)).problems())
        .containsExactly(new Problem(NOT_RUN, "no sample"));
  }

  @Test
  void aTestIsSkippedOnlyIfItNeedsMoreCores() {
    Judgement onTwo = judge(THREE_ACTORS, VOLATILE);
    Judgement onThree =
        new Gate(Hardware.here(3), Limits.NONE).judge(THREE_ACTORS, List.of()).get(0);

    assertThat(onTwo.problems()).isEmpty();
    assertThat(onTwo.skipped()).isEqualTo("needs 3 cores, has 2");
    assertThat(kinds(onThree)).containsExactly(NOT_RUN);
    assertThat(onThree.skipped()).isNull();
  }
}
