package dev.ptcheck.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.ptcheck.checker.Scenario;
import dev.ptcheck.checker.ScenarioException;
import dev.ptcheck.checker.Verdict;
import dev.ptcheck.checker.Violation;
import dev.ptcheck.checker.internal.explorer.Schedule;
import dev.ptcheck.checker.internal.program.Program;
import dev.ptcheck.checker.internal.report.Layout;
import dev.ptcheck.checker.internal.report.Replay;
import dev.ptcheck.checker.internal.report.Reports;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ptcheck replay}. */
@Command(name = "replay", description = "Runs one schedule of a scenario and explains it.")
final class ReplayCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "FILE", description = "The scenario.")
  private Path file = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "SCHEDULE",
      description = "A schedule as check prints it, such as t1:9,main:40,t1:3.")
  private String schedule = "";

  @Option(
      names = "--all-steps",
      description = "Also show the steps that no other thread can notice.")
  private boolean allSteps;

  @Mixin private ScenarioOptions scenarios = new ScenarioOptions();
  @Mixin private Output output = new Output();

  @Override
  public Integer call() {
    Scenario scenario = scenarios.load(file);
    long started = System.nanoTime();
    Replay replay = run(scenario);
    Optional<Violation> violation = replay.violation(allSteps);
    boolean asExpected = scenario.expected().equals(violation.map(Violation::kind));
    List<String> notes = new ArrayList<>(scenario.notes());
    if (replay.addedMoves() > 0) {
      notes.add(
          "the schedule ends early; the last "
              + replay.addedMoves()
              + " steps run without preemption");
    }
    if (output.json) {
      // One schedule proves nothing about the others, so the verdict is never "verified".
      ObjectNode line =
          Json.about(scenario.name())
              .put(
                  "verdict",
                  (violation.isPresent() ? Verdict.VIOLATION : Verdict.INCOMPLETE).label());
      Json.addEffort(
          line,
          replay.moves() + 1L,
          Duration.ofNanos(System.nanoTime() - started),
          violation.isPresent() ? Optional.empty() : Optional.of("ran one schedule"));
      Json.addExpectation(line, scenario.expected(), asExpected);
      line.set("notes", Json.array(notes));
      replay.outcome().ifPresent(outcome -> line.put("outcome", outcome));
      violation.ifPresent(found -> line.set("violation", Json.of(found)));
      output.line(line);
    } else {
      print(scenario, replay, violation, asExpected, notes);
    }
    return (asExpected ? Exit.AS_EXPECTED : Exit.UNEXPECTED).code;
  }

  private Replay run(Scenario scenario) {
    Program program = scenario.program();
    try {
      return Replay.run(
          program, Schedule.parse(schedule, program.threads()), scenario.expected().orElse(null));
    } catch (ScenarioException misfit) {
      throw new ScenarioException(scenario.name(), 0, String.valueOf(misfit.getMessage()));
    }
  }

  private void print(
      Scenario scenario,
      Replay replay,
      Optional<Violation> violation,
      boolean asExpected,
      List<String> notes) {
    replay
        .misuse()
        .ifPresent(
            misuse -> output.line(file + ": The scenario misuses the heap: " + misuse + "."));
    String found =
        violation
            .map(one -> "violation " + one.kind().label())
            .orElse("no violation in this schedule");
    String expected =
        scenario
            .expected()
            .map(kind -> asExpected ? ", as expected" : ", but expected violation " + kind.label())
            .orElse("");
    output.line(file + ": " + found + expected + " (" + scenario.configuration() + ")");
    notes.forEach(note -> output.line("  note: " + note));
    output.line(
        violation
            .map(Reports::text)
            .orElseGet(
                () ->
                    Layout.indent(
                        "\n"
                            + replay.account().steps(allSteps)
                            + "\noutcome: "
                            + replay.outcome().orElseThrow())));
  }
}
