package dev.ptcheck.checker;

import static dev.ptcheck.checker.junit.CheckerAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One thread at a time, the model does what dlmalloc 2.8.3 does. */
class DlmallocTracesTest {
  /** Valid programs that 2.8.3 gets wrong, and how that first shows. */
  private static final Map<String, ViolationKind> REAL_BUGS =
      Map.of(
          "abort-valid-free-below-least-addr",
          ViolationKind.ABORT,
          "abort-valid-free-before-first-segment",
          ViolationKind.ABORT,
          "abort-valid-realloc-of-aligned-mapping",
          ViolationKind.OVERLAP,
          "memalign",
          ViolationKind.OVERLAP); // It also resizes an aligned mapping.

  static List<ReferenceCase> cases() throws IOException {
    return ReferenceCase.in("dlmalloc");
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

    ViolationKind bug = REAL_BUGS.get(reference.name());
    if (bug != null) {
      assertThat(result).hasViolation(bug);
      assertThat(result.misuse()).isEmpty();
    } else if (reference.name().matches("abort-.*|double-free.*")) {
      assertThat(result.verdict()).isEqualTo(Verdict.VIOLATION);
      assertThat(result.misuse()).isPresent();
    } else {
      assertThat(result).isVerified();
    }
  }
}
