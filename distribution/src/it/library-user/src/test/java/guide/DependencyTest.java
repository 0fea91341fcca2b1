package guide;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.checker.Checker;
import dev.ptcheck.machine.Machine;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a project gets, and does not get, by depending on the checker. */
class DependencyTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "picocli",
        "org/jetbrains/lincheck",
        "kotlin",
        "org/openjdk/jcstress",
        "com/fasterxml/jackson"
      })
  void noneOfTheToolsComesAlong(String folder) {
    assertThat(getClass().getClassLoader().getResource(folder)).isNull();
    assertThat(getClass().getClassLoader().getResource("dev/ptcheck/checker")).isNotNull();
  }

  @Test
  void theGuidesTestRunsBesideThisOne() {
    assertThat(FreeListTest.RACE).isNotNull();
  }

  @ParameterizedTest
  @ValueSource(classes = {Checker.class, Machine.class})
  void sourceAndJavadocAreInstalled(Class<?> type) throws IOException, URISyntaxException {
    String jar =
        Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
    String name = type.getName().replace('.', '/');

    try (ZipFile sources = new ZipFile(jar.replaceAll("\\.jar$", "-sources.jar"));
        ZipFile javadoc = new ZipFile(jar.replaceAll("\\.jar$", "-javadoc.jar"))) {
      assertThat(sources.getEntry(name + ".java")).isNotNull();
      assertThat(javadoc.getEntry(name + ".html")).isNotNull();
    }
  }
}
