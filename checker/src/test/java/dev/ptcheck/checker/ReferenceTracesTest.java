package dev.ptcheck.checker;

import static dev.ptcheck.checker.junit.CheckerAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One thread at a time, the model does what glibc does. */
class ReferenceTracesTest {
  /** Valid programs in which two threads of one arena exit: bug 19048. */
  private static final Set<String> REAL_BUGS =
      Set.of(
          "traces/glibc-2.17/thread-exit-shared-arena",
          "traces/glibc-2.17-32/thread-exit-shared-arena",
          "traces/glibc-2.17-32/random-limit");

  static List<ReferenceCase> cases() throws IOException {
    return ReferenceCase.in("traces");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void reproducesTheTraceByteForByte(ReferenceCase reference) throws IOException {
    assertThat(String.join("\n", Checker.trace(reference.scenario())) + "\n")
        .isEqualTo(reference.text(".trace"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void onlyMisuseAndRealBugsAreViolations(ReferenceCase reference) throws IOException {
    Result result = Checker.check(reference.scenario());

    if (reference.name().matches("abort-.*|.*check.*|double-free.*")) {
      assertThat(result.verdict()).isEqualTo(Verdict.VIOLATION);
      assertThat(result.misuse()).isPresent();
    } else if (REAL_BUGS.contains(reference.toString().replace('\\', '/'))) {
      assertThat(result).hasViolation(ViolationKind.ARENAS).hasMessageContaining("free list");
    } else {
      assertThat(result).isVerified();
    }
  }
}
