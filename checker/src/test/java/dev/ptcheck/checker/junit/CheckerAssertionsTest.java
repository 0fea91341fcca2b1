package dev.ptcheck.checker.junit;

import static dev.ptcheck.checker.junit.CheckerAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ptcheck.checker.Checker;
import dev.ptcheck.checker.Event;
import dev.ptcheck.checker.Limits;
import dev.ptcheck.checker.Outcomes;
import dev.ptcheck.checker.Result;
import dev.ptcheck.checker.Scenario;
import dev.ptcheck.checker.ScenarioException;
import dev.ptcheck.checker.ViolationKind;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each assertion can fail, and says why. */
class CheckerAssertionsTest {
  private static final Scenario SAFE = Scenario.load("reference/races/aba-release.scn");
  private static final Result VERIFIED = Checker.check(SAFE);
  private static final Result CUT = Checker.check(SAFE, Limits.NONE.withMaxStates(5));
  private static final Result BROKEN =
      Checker.check(Scenario.load("reference/races/aba-mutant.scn"));
  private static final Outcomes CRASHING =
      Checker.outcomes(Scenario.load("reference/races/bz15073-segfault-bug.scn"));

  private static Arguments fails(String message, ThrowingCallable assertion) {
    return Arguments.of(message, assertion);
  }

  static Stream<Arguments> failures() {
    return Stream.of(
        fails("cas arena0.fastbin[0]: a => b", () -> assertThat(BROKEN).isVerified()),
        fails("schedule: t1:5", () -> assertThat(BROKEN).isAsExpected()),
        fails("incomplete", () -> assertThat(CUT).isVerified()),
        fails("incomplete", () -> assertThat(CUT).isAsExpected()),
        fails("of the kind heap", () -> assertThat(BROKEN).hasViolation(ViolationKind.HEAP)),
        fails(
            "of the kind overlap", () -> assertThat(VERIFIED).hasViolation(ViolationKind.OVERLAP)),
        fails("needs 2 preemptions", () -> assertThat(BROKEN).needsPreemptions(2)),
        fails("contains 'nonsense'", () -> assertThat(BROKEN).hasMessageContaining("nonsense")),
        fails(
            "reached the limit",
            () -> assertThat(CUT).outcomes().always("anything", outcome -> true)),
        fails("stopped at a violation", () -> assertThat(BROKEN).outcomes().isComplete()),
        fails(
            "reached the limit",
            () ->
                assertThat(CUT)
                    .outcomes()
                    .areExactly(CUT.outcomes().lines().toArray(String[]::new))),
        fails("Not expected:\n  ok ", () -> assertThat(CRASHING).areExactly("segfault")),
        fails(
            "in no schedule:\n  deadlock",
            () ->
                assertThat(CRASHING)
                    .areExactly(
                        Stream.concat(CRASHING.lines().stream(), Stream.of("deadlock"))
                            .toArray(String[]::new))),
        fails(
            "possible:\n  segfault",
            () -> assertThat(CRASHING).always("anything", outcome -> true)),
        fails(
            "always w is x",
            () ->
                assertThat(VERIFIED)
                    .outcomes()
                    .always("w is x", outcome -> outcome.value("w") == outcome.value("x"))),
        fails(
            "sometimes y is z",
            () ->
                assertThat(VERIFIED)
                    .outcomes()
                    .sometimes("y is z", outcome -> outcome.value("y") == outcome.value("z"))),
        fails("the outcome deadlock", () -> assertThat(CRASHING).include("deadlock")),
        fails(
            "TRYLOCK_FAILED",
            () -> assertThat(VERIFIED).outcomes().sometimes(Event.TRYLOCK_FAILED)),
        fails(
            "are:\n  arena0",
            () -> assertThat(VERIFIED).outcomes().sometimes(Event.BLOCKED, "list_lock")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("failures")
  void failsWith(String message, ThrowingCallable assertion) {
    assertThatThrownBy(assertion).isInstanceOf(AssertionError.class).hasMessageContaining(message);
  }

  @Test
  void aFolderBecomesOneTestForEachFile(@TempDir Path folder) throws Throwable {
    String doubleFree = "setup\na = malloc(1)\nfree(a)\nfree(a)\n";
    Files.writeString(
        folder.resolve("a.scn"), "profile glibc-2.23\nexpect violation abort\n" + doubleFree);
    Files.writeString(folder.resolve("b.scn"), "profile glibc-2.23\n" + doubleFree);
    Files.writeString(folder.resolve("c.scn"), "nonsense");
    Files.writeString(folder.resolve("notes.txt"), "not a scenario");

    List<DynamicTest> tests = ScenarioTests.in(folder).toList();

    assertThat(tests)
        .extracting(DynamicTest::getDisplayName)
        .containsExactly("a.scn", "b.scn", "c.scn");
    tests.get(0).getExecutable().execute();
    assertThatThrownBy(tests.get(1).getExecutable()::execute)
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("fasttop");
    assertThatThrownBy(tests.get(2).getExecutable()::execute)
        .isInstanceOf(ScenarioException.class)
        .hasMessageContaining("c.scn:1:");
  }

  @Test
  void anEmptyFolderIsAnErrorAndNotZeroGreenTests(@TempDir Path folder) {
    assertThatThrownBy(() -> ScenarioTests.in(folder))
        .isInstanceOf(ScenarioException.class)
        .hasMessageContaining("no .scn file");
  }
}
