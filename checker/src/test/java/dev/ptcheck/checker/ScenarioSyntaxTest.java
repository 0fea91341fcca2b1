package dev.ptcheck.checker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Bad input gets file, line and cause; harmless variations of good input are accepted. */
class ScenarioSyntaxTest {
  private static final String GOOD =
      "# café\nprofile glibc-2.23\nsetup\n  a = malloc(0x18) # fast\n  t1: free(a + 0)\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '"',
      textBlock =
          """
      "" ~ 1 ~ the scenario is empty
      setup;a = malloc(1) ~ 1 ~ no profile is named
      profile glibc-9 ~ 1 ~ unknown profile 'glibc-9'; the profiles are glibc-2.17
      P;P ~ 2 ~ 'profile' already stands in line 1
      P;revert next-size-recheck ~ 2 ~ glibc-2.23 has no 'revert next-size-recheck'
      P;mutate ~ 2 ~ 'mutate' needs one name
      P;bits 16 ~ 2 ~ 'bits' needs 64 or 32, not '16'
      P;cores 0 ~ 2 ~ cores must be at least 1
      P;cores many ~ 2 ~ expected a number of cores
      P;env FOO ~ 2 ~ 'env' needs NAME=VALUE
      P;memory arm ~ 2 ~ unknown memory model 'arm'
      P;expect violation ~ 2 ~ 'verified' or 'violation KIND'
      P;expect violation crash ~ 2 ~ unknown kind of violation 'crash'
      P;a = malloc(1) ~ 2 ~ expected a header line
      P;setup;cores 2 ~ 3 ~ must stand before the first section
      P;setup;setup ~ 3 ~ already starts in line 2
      P;setup now ~ 2 ~ stands alone
      P;thread t1..t3;thread t2 ~ 3 ~ 'thread t2' already starts in line 2
      P;thread ~ 2 ~ needs a name
      P;thread t3..t1 ~ 2 ~ a range runs upwards
      P;thread t1..u2 ~ 2 ~ or a range
      P;thread t1;t2: exit ~ 3 ~ not on 't2'
      P;setup;a = maloc(1) ~ 3 ~ but found 'maloc'
      P;setup;malloc(1) ~ 3 ~ needs a variable
      P;setup;a = free(NULL) ~ 3 ~ gives no pointer
      P;setup;NULL = malloc(1) ~ 3 ~ reserved word
      P;setup;a = malloc(-1) ~ 3 ~ a number that is not negative
      P;setup;a = malloc(1k) ~ 3 ~ but found '1k'
      P;setup;a = malloc(1 ~ 3 ~ but the line ends
      P;setup;a = calloc(1) ~ 3 ~ calloc takes 2 arguments
      P;setup;a = malloc(1) b ~ 3 ~ the end of the line
      P;setup;a = malloc(18446744073709551616) ~ 3 ~ too large
      P;bits 32;setup;a = malloc(0x100000000) ~ 4 ~ too large
      P;setup;mallopt(M_FOO, 1) ~ 3 ~ a parameter of mallopt
      P;setup;mallopt(M_PERTURB, 2147483648) ~ 3 ~ too large
      P;setup;fail(brk) ~ 3 ~ sbrk or mmap
      P;setup;free(16) ~ 3 ~ a pointer
      P;setup;assert 1 = 1 ~ 3 ~ one of == !=
      P;setup;free(a) ~ 3 ~ 'a' has not been assigned
      P;setup;t1: exit;finally;t1: heap ~ 5 ~ has ended with the exit in line 3
      P;thread t1;p = malloc(1);thread t2;free(p) ~ 5 ~ put await(p) before this line
      P;thread t1;await(p) ~ 3 ~ would wait for ever
      P;thread t1..t2;p = malloc(1);finally;free(p) ~ 5 ~ as in t1.p
      P;setup;busy(arena0);thread t1;heap ~ 3 ~ cannot be used beside thread sections
      P;setup;sbrk(−1) ~ 3 ~ U+2212
      """)
  void rejects(String lines, int line, String cause) {
    String text = lines.replaceAll("\\bP\\b", "profile glibc-2.23").replace(';', '\n');

    assertThatThrownBy(() -> Checker.check(Scenario.parse("a.scn", text)))
        .isInstanceOf(ScenarioException.class)
        .hasMessageStartingWith("a.scn:" + line + ": ")
        .hasMessageContaining(cause);
  }

  static Stream<byte[]> spellings() {
    return Stream.of(
        GOOD.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_8),
        GOOD.replace("\n", "\r").strip().getBytes(StandardCharsets.UTF_8),
        GOOD.replace(" ", "\t").getBytes(StandardCharsets.UTF_8),
        GOOD.replace(" ", "\u00a0").getBytes(StandardCharsets.UTF_8),
        ("\uFEFF" + GOOD).getBytes(StandardCharsets.UTF_8),
        ("\uFEFF" + GOOD).getBytes(StandardCharsets.UTF_16LE),
        GOOD.getBytes(StandardCharsets.UTF_16),
        GOOD.getBytes(StandardCharsets.ISO_8859_1));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("spellings")
  void readsAFileHoweverItWasSaved(byte[] bytes, @TempDir Path folder) throws IOException {
    Path file = Files.write(folder.resolve("a.scn"), bytes);

    assertThat(Checker.trace(Scenario.load(file)))
        .contains("main: a = malloc(24) -> 0x555555559010", "t1: free(a)");
  }

  @Test
  void findsAScenarioOnTheClassPath() {
    assertThat(Checker.check(Scenario.load("reference/races/aba-release.scn")).verdict())
        .isEqualTo(Verdict.VERIFIED);
    assertThatThrownBy(() -> Scenario.load("nowhere.scn")).hasMessage("nowhere.scn: no such file");
  }

  @Test
  void aProfileThatIsOverriddenNeedNotExist() {
    Scenario scenario =
        Scenario.parse("a.scn", GOOD.replace("2.23", "9")).withProfile("glibc-2.17");

    assertThat(Checker.check(scenario).verdict()).isEqualTo(Verdict.VERIFIED);
  }
}
