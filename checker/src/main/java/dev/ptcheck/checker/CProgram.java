package dev.ptcheck.checker;

import dev.ptcheck.checker.internal.export.CSource;
import dev.ptcheck.machine.Internal;
import java.util.List;

/**
 * A scenario as a C program with pthreads, which runs on a real libc.
 *
 * @param source the program's text
 * @param notes what it cannot do as the scenario does
 */
@Internal
public record CProgram(String source, List<String> notes) {
  /**
   * Writes the program.
   *
   * @throws ScenarioException if the scenario's header names no model
   */
  public static CProgram of(Scenario scenario) {
    // The program needs no model, but a header that other commands refuse is as wrong here.
    scenario.allocator();
    CSource source = new CSource(scenario.script(), scenario.configuration());
    return new CProgram(source.text(), source.notes());
  }
}
