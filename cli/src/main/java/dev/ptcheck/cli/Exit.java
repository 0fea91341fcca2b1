package dev.ptcheck.cli;

import dev.ptcheck.checker.Result;
import java.util.Locale;

/** The exit codes, from the best to the worst. Over many scenarios, the worst counts. */
enum Exit {
  AS_EXPECTED(0),
  INCOMPLETE(3),
  UNEXPECTED(1),
  BAD_INPUT(2);

  final int code;

  Exit(int code) {
    this.code = code;
  }

  /** Its name in reports, such as {@code as expected}. */
  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  /** A search that was cut short may yet have reached the expected kind, so it decides nothing. */
  static Exit of(Result result) {
    if (result.isAsExpected()) {
      return AS_EXPECTED;
    }
    boolean decided =
        result.outcomes().isComplete()
            || (result.expected().isEmpty() && result.violation().isPresent());
    return decided ? UNEXPECTED : INCOMPLETE;
  }
}
