package dev.ptcheck.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A target counts as met only if the figures prove it. */
class RowTest {
  @ParameterizedTest
  @CsvSource({
    "FINISHED, 1, FINISHED, 3, MET, 3×",
    "FINISHED, 1, FINISHED, 2.9, MISSED, 2.9×",
    "FINISHED, 1, CAPPED, 5, MET, over 5×",
    "FINISHED, 1, CAPPED, 2, UNDECIDED, over 2×",
    "FINISHED, 1, FAILED, NaN, UNDECIDED, ''",
    "CAPPED, 1, FINISHED, 2, MISSED, under 2×",
    "CAPPED, 1, FINISHED, 9, UNDECIDED, under 9×",
    "CAPPED, 1, CAPPED, 9, UNDECIDED, ''",
    "FAILED, NaN, FINISHED, 9, UNDECIDED, ''"
  })
  void aRatioIsOnlyABoundIfARunWasCapped(
      Timing.End ourEnd,
      double ours,
      Timing.End theirEnd,
      double theirs,
      Row.Status status,
      String ratio) {
    Row row =
        Row.faster("m", new Timing(ourEnd, ours, ""), "peer", new Timing(theirEnd, theirs, ""), 3);

    assertThat(row.status()).isEqualTo(status);
    assertThat(row.ratio()).isEqualTo(ratio);
  }

  @ParameterizedTest
  @CsvSource({
    "FINISHED, 4, MET",
    "FINISHED, 6, MISSED",
    "CAPPED, 6, MISSED",
    "CAPPED, 4, UNDECIDED",
    "FAILED, NaN, UNDECIDED"
  })
  void aTimeIsMetOnlyByAFinishedRun(Timing.End end, double seconds, Row.Status status) {
    assertThat(Row.within("m", new Timing(end, seconds, ""), 5, "5 s").status()).isEqualTo(status);
  }

  @Test
  void aCappedRunSaysSo() {
    Row row =
        Row.faster("m", Timing.finished(0.0123, ""), "SPIN", Timing.capped(20, "hit the cap"), 50);

    assertThat(row)
        .hasToString("| m | 12.3 ms | SPIN: over 20 s (hit the cap) | over 1,630× | 50× | met |");
  }
}
