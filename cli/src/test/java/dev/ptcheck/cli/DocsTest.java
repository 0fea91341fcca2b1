package dev.ptcheck.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** What the README and the function table say is what the product does. */
class DocsTest {
  @Test
  void theReadmesCounterexampleIsTheRealOne() throws IOException {
    Matcher block =
        Pattern.compile("```text\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../README.md")));
    assertThat(block.find()).isTrue();

    Run run = Run.of("check", "../scenarios");

    assertThat(withoutTimes(run.out().replace("../", ""))).contains(withoutTimes(block.group(1)));
    assertThat(run.exit()).isZero();
  }

  private static String withoutTimes(String text) {
    return text.replaceAll("[0-9.]+ s\\)", "");
  }

  @Test
  void everyMethodInTheFunctionTableExists() throws IOException, ClassNotFoundException {
    Matcher method =
        Pattern.compile("`([A-Z][a-z]\\w+)\\.([a-z]\\w+)`")
            .matcher(Files.readString(Path.of("../docs/glibc-functions.md")));
    int count = 0;
    for (; method.find(); count++) {
      assertThat(
              Class.forName("dev.ptcheck.allocator.internal." + method.group(1))
                  .getDeclaredMethods())
          .as(method.group())
          .anyMatch(declared -> declared.getName().equals(method.group(2)));
    }

    assertThat(count).isGreaterThan(50);
  }
}
