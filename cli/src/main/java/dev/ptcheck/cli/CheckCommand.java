package dev.ptcheck.cli;

import dev.ptcheck.checker.Checker;
import dev.ptcheck.checker.Result;
import dev.ptcheck.checker.internal.scenario.SourceText;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code ptcheck check}. */
@Command(name = "check", description = "Tries every schedule of each scenario and gives a verdict.")
final class CheckCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description = "A scenario, or a folder: every .scn file in and below it.")
  private List<Path> paths = List.of();

  @Mixin private ScenarioOptions scenarios = new ScenarioOptions();
  @Mixin private SearchOptions search = new SearchOptions();
  @Mixin private Output output = new Output();

  /** How many scenarios have ended in each way. */
  private final EnumMap<Exit, Integer> tally = new EnumMap<>(Exit.class);

  /** One bad file does not keep the others from being checked. */
  @Override
  public Integer call() {
    for (Path path : paths) {
      attempt(() -> SourceText.find(path).forEach(file -> attempt(() -> check(file))));
    }
    int total = tally.values().stream().mapToInt(Integer::intValue).sum();
    if (total > 1 && !output.json) {
      output.line(
          total
              + " scenarios: "
              + tally.entrySet().stream()
                  .map(
                      count ->
                          count.getValue()
                              + " "
                              + count.getKey().name().toLowerCase(Locale.ROOT).replace('_', ' '))
                  .collect(Collectors.joining(", ")));
    }
    return Collections.max(tally.keySet()).code;
  }

  private void attempt(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | OutOfMemoryError failure) {
      tally.merge(Main.explain(failure, output.err()), 1, Integer::sum);
    }
    output.flush();
  }

  private void check(Path file) {
    Result result =
        Checker.check(scenarios.load(file), search.limits(file.toString(), output.err()));
    if (output.json) {
      output.line(Json.of(result));
    } else {
      output.line(result.toString());
      result
          .violation()
          .ifPresent(
              violation ->
                  output.line(
                      "  replay: ptcheck replay"
                          + scenarios.asArguments()
                          + " "
                          + quoted(file.toString())
                          + " "
                          + violation.schedule()
                          + "\n"));
    }
    tally.merge(Exit.of(result), 1, Integer::sum);
  }

  private static String quoted(String word) {
    return word.matches("[\\w./+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
