package dev.ptcheck.checker.internal.scenario;

import dev.ptcheck.checker.ScenarioException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Reads a scenario file: UTF-8, or UTF-16 where the file shows that it is. */
public final class SourceText {
  private static final int MAX_BYTES = 16 << 20;

  private SourceText() {}

  /** The file's text. A byte that is not valid becomes U+FFFD, which only a comment may hold. */
  public static String read(Path file) {
    try {
      if (Files.isDirectory(file)) {
        throw new ScenarioException(file + ": this is a folder, not a scenario file");
      }
      try (InputStream input = Files.newInputStream(file)) {
        return read(file.toString(), input);
      }
    } catch (NoSuchFileException missing) {
      throw new ScenarioException(file + ": no such file");
    } catch (AccessDeniedException denied) {
      throw new ScenarioException(file + ": permission denied");
    } catch (IOException failure) {
      throw new ScenarioException(file + ": cannot be read: " + failure.getMessage());
    }
  }

  /** The text of a stream. */
  public static String read(String name, InputStream input) throws IOException {
    byte[] bytes = input.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw new ScenarioException(name + ": over 16 MiB, which is too large for a scenario");
    }
    return new String(bytes, charsetOf(bytes));
  }

  private static Charset charsetOf(byte[] bytes) {
    int first = bytes.length < 2 ? 1 : bytes[0] & 0xff;
    int second = bytes.length < 2 ? 1 : bytes[1] & 0xff;
    if ((first == 0xff && second == 0xfe) || second == 0) {
      return StandardCharsets.UTF_16LE;
    }
    return (first == 0xfe && second == 0xff) || first == 0
        ? StandardCharsets.UTF_16BE
        : StandardCharsets.UTF_8;
  }

  /** The scenario files in a folder and below it, sorted; a file stands for itself. */
  public static List<Path> find(Path path) {
    if (!Files.isDirectory(path)) {
      return List.of(path);
    }
    List<Path> files;
    try (Stream<Path> all = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
      files =
          all.filter(
                  file ->
                      file.toString().toLowerCase(Locale.ROOT).endsWith(".scn")
                          && !Files.isDirectory(file))
              .sorted()
              .toList();
    } catch (IOException | UncheckedIOException failure) {
      throw new ScenarioException(path + ": cannot be listed: " + failure.getMessage());
    }
    if (files.isEmpty()) {
      throw new ScenarioException(path + ": this folder has no .scn file");
    }
    return files;
  }
}
