package dev.ptcheck.checker;

import dev.ptcheck.machine.Internal;

/**
 * Bad input: a scenario or schedule that cannot be run. The message starts with {@code
 * file:line:column:} and the cause, as far as there is such a place, and then shows the line.
 */
public final class ScenarioException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** An error that belongs to no line. */
  @Internal
  public ScenarioException(String message) {
    super(message);
  }

  /** An error in a line of a file, or in the file as a whole if {@code line} is 0. */
  @Internal
  public ScenarioException(String file, int line, String cause) {
    super(file + (line == 0 ? "" : ":" + line) + ": " + cause);
  }
}
