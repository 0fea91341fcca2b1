package dev.ptcheck.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The contract of the command line: commands, flags, exit codes and JSON fields. */
class CommandsTest {
  private static final String BUG = "../scenarios/races/bz15073-abort-2.17.scn";
  private static final String FIXED = "../scenarios/races/bz15073-abort-2.23.scn";
  private static final String DOUBLE_FREE = "../scenarios/examples/double-free.scn";

  @TempDir Path folder;

  private String write(String name, String lines) throws IOException {
    return Files.writeString(folder.resolve(name), lines.replace(';', '\n')).toString();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
      0 ~ check BUG FIXED ~ 2 scenarios: 2 as expected
      0 ~ check --reduction none --memory sc --timeout 600 FIXED ~ : verified
      1 ~ check --profile glibc-2.17 FIXED ~ violation abort, unexpected
      1 ~ check BUG --profile glibc-2.23 ~ verified, but expected violation abort
      3 ~ check --reduction none --max-states 50 FIXED ~ reached the limit of 50 states
      3 ~ check --reduction none --max-states 50 BUG ~ incomplete, but expected violation abort
      3 ~ check --reduction none --timeout 0.000001 FIXED ~ ran out of time
      0 ~ outcomes BUG ~ abort "invalid fastbin entry (free)"
      3 ~ outcomes --reduction none --max-states 500 BUG ~ ok c=
      0 ~ replay FIXED main:1 ~ no violation in this schedule
      1 ~ replay BUG none ~ but expected violation abort
      0 ~ replay FIXED t1:2 --all-steps ~ load __free_hook -> NULL
      0 ~ profiles ~ mutate lock-free-pop
      0 ~ --help ~ Exit codes
      0 ~ check --help ~ --max-states
      """)
  void exitsWith(int code, String command, String output) {
    Run run = Run.of(command.replace("BUG", BUG).replace("FIXED", FIXED).split(" ", -1));

    assertThat(run.out()).contains(output);
    assertThat(run.exit()).isEqualTo(code);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '"',
      textBlock =
          """
      check ~ Missing required parameter
      races nothing ~ the catalogue has no 'nothing'; it has bz15073-abort
      chek BUG ~ Did you mean
      check --nonsense BUG ~ Unknown option
      check --profile glibc-9 BUG ~ unknown profile 'glibc-9'
      check --memory arm BUG ~ unknown memory model
      check --reduction all BUG ~ --reduction
      check --max-states 0 BUG ~ a whole number above 0
      check --timeout soon BUG ~ a number of seconds
      check nowhere.scn ~ nowhere.scn: no such file
      check src ~ src: this folder has no .scn file
      outcomes src ~ this is a folder
      trace BUG ~ .scn:12:3: a trace needs a scenario without thread sections
      replay BUG t1 ~ expected THREAD:STEPS
      replay BUG t9:1 ~ there is no thread 't9'
      replay BUG t1:999 ~ at step 16, t1 has finished
      replay BUG t1@0 ~ t1 has no such store to flush
      replay BUG t1:12,main:82,t1:2,main:20,t1:4 ~ the process has ended
      """)
  void badInputGetsAMessageAndNoResult(String command, String message) {
    Run run = Run.of(command.replace("BUG", BUG).split(" ", -1));

    assertThat(run.err()).contains(message).doesNotContain("Exception", "\tat ");
    assertThat(run.out()).isEmpty();
    assertThat(run.exit()).isEqualTo(2);
  }

  @Test
  void noCommandIsBadInput() {
    assertThat(Run.of().exit()).isEqualTo(2);
  }

  @Test
  void jsonHasOneLineForEachScenario() throws IOException {
    List<JsonNode> lines = Run.of("check", "--json", FIXED, BUG, DOUBLE_FREE).json();

    assertThat(lines)
        .extracting(line -> line.get("scenario").asText())
        .containsExactly(FIXED, BUG, DOUBLE_FREE);
    assertThat(lines)
        .extracting(line -> line.get("verdict").asText())
        .containsExactly("verified", "violation", "violation");
    assertThat(lines)
        .allMatch(
            line ->
                line.get("states").isIntegralNumber()
                    && line.get("seconds").isNumber()
                    && line.get("asExpected").asBoolean());
    assertThat(lines.get(0).has("violation")).isFalse();
    assertThat(lines.get(1).at("/violation/kind").asText()).isEqualTo("abort");
    assertThat(lines.get(1).at("/violation/message").asText())
        .contains("invalid fastbin entry (free)");
    assertThat(lines.get(1).at("/violation/preemptions").asInt()).isEqualTo(3);
    assertThat(lines.get(2).get("misuse").asText()).contains("double free");
  }

  @Test
  void replayTakesTheScheduleThatCheckPrints() throws IOException {
    JsonNode violation = Run.of("check", "--json", BUG).json().get(0).get("violation");

    Run replay = Run.of("replay", "--json", BUG, violation.get("schedule").asText());

    assertThat(replay.json().get(0).get("violation")).isEqualTo(violation);
    assertThat(replay.exit()).isZero();
  }

  @Test
  void oneSafeScheduleIsNeverCalledVerified() throws IOException {
    assertThat(Run.of("replay", "--json", FIXED, "none").json().get(0).get("verdict").asText())
        .isEqualTo("incomplete");
    assertThat(Run.of("replay", FIXED, "none").out()).doesNotContain("verified");
  }

  @Test
  void aBadFileDoesNotHideTheOthersAndTheWorstCodeWins() throws IOException {
    write("a.scn", "profile glibc-2.23;setup;free(p)");
    String unexpected = write("b.scn", "profile glibc-2.23;setup;assert 1 == 2");

    Run run = Run.of("check", "--json", folder.toString());

    assertThat(run.err()).contains("a.scn:3:6: the variable 'p'");
    assertThat(run.json())
        .singleElement()
        .extracting(line -> line.get("scenario").asText())
        .isEqualTo(unexpected);
    assertThat(run.exit()).isEqualTo(2);
    assertThat(Run.of("check", "--max-states", "9", FIXED, unexpected).exit()).isEqualTo(1);
  }

  @Test
  void anotherKindThanTheExpectedOneDecidesOnlyAfterACompleteSearch() throws IOException {
    String file =
        write(
            "a.scn",
            Files.readString(Path.of(DOUBLE_FREE))
                .replace("violation abort", "violation counters"));

    assertThat(Run.of("check", file).exit()).isEqualTo(1);
    assertThat(Run.of("check", "--reduction", "none", "--max-states", "100", file).exit())
        .isEqualTo(3);
  }

  @Test
  void tracePrintsOnlyTheTraceAndSucceedsThoughItEndsInAnAbort() throws IOException {
    String file = write("a.scn", "profile glibc-2.17;setup;a = malloc(24);free(a);free(a);heap");

    assertThat(Run.of("trace", file))
        .isEqualTo(
            new Run(
                0,
                """
        main: a = malloc(24) -> 0x555555559010
          lock arena0
          sbrk 135168 -> 0x555555559000
          sbrk 0 -> 0x55555557a000
          unlock arena0
        main: free(a)
          and arena0.flags
          cas arena0.fastbin[0]
        main: free(a) -> abort "double free or corruption (fasttop)"
          and arena0.flags
        """,
                ""));
    assertThat(Run.of("trace", "--json", file).json().get(0).get("trace")).hasSize(10);
  }

  @Test
  void outcomesAndProfilesHaveJsonForms() throws IOException {
    JsonNode outcomes = Run.of("outcomes", "--json", BUG).json().get(0);

    assertThat(outcomes.get("complete").asBoolean()).isTrue();
    assertThat(outcomes.get("outcomes"))
        .extracting(JsonNode::asText)
        .isEqualTo(Run.of("outcomes", BUG).out().lines().toList());
    assertThat(Run.of("profiles", "--json").json())
        .extracting(line -> line.get("profile").asText())
        .contains("glibc-2.17", "glibc-2.23");
  }
}
