package dev.ptcheck.checker.internal.scenario;

import dev.ptcheck.allocator.Environment;
import dev.ptcheck.checker.MemoryModel;
import dev.ptcheck.checker.ScenarioException;
import dev.ptcheck.checker.ViolationKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A scenario that has been read and found sound, though its profile has not been looked up.
 *
 * @param source the file's name, for messages
 * @param header what stands before the sections
 * @param setup the statements that run first
 * @param sections each thread section by its thread, in file order, with ranges written out
 * @param finale the statements of {@code finally}
 */
public record Script(
    String source,
    Header header,
    List<Statement> setup,
    Map<String, List<Statement>> sections,
    List<Statement> finale) {
  /** The thread that exists from the start. */
  public static final String MAIN = "main";

  /**
   * The header lines.
   *
   * @param profile the {@code profile} line, or null
   * @param variants the {@code revert} and {@code mutate} lines
   * @param environment bits, cores and variables
   * @param expected the violation that {@code check} should find, or null for none
   * @param memoryModel the {@code memory} line
   */
  public record Header(
      @Nullable Line profile,
      List<Line> variants,
      Environment environment,
      @Nullable ViolationKind expected,
      MemoryModel memoryModel) {}

  /** A header line whose argument is only judged once the profile is known. */
  public record Line(int number, String keyword, String argument) {}

  /** Every statement: setup, thread sections, then {@code finally}. */
  public List<Statement> statements() {
    List<Statement> all = new ArrayList<>(setup);
    sections.values().forEach(all::addAll);
    all.addAll(finale);
    return all;
  }

  /** The threads: {@code main}, then the others in the order of their first statement. */
  public List<String> threads() {
    return Stream.concat(Stream.of(MAIN), statements().stream().map(Statement::thread))
        .distinct()
        .toList();
  }

  /** The error for a line of this file. */
  public ScenarioException error(int line, String cause) {
    return new ScenarioException(source, line, cause);
  }
}
