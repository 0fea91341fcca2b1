package dev.ptcheck.checker.internal.harness;

import dev.ptcheck.checker.internal.program.Action;
import dev.ptcheck.checker.internal.scenario.Statement;

/** The action of one statement of a scenario. */
public abstract class StatementAction implements Action {
  private final Statement statement;
  private final int thread;
  private final String text;

  StatementAction(Statement statement, int thread) {
    this.statement = statement;
    this.thread = thread;
    text = statement.text();
  }

  /** The statement. */
  public final Statement statement() {
    return statement;
  }

  @Override
  public final int thread() {
    return thread;
  }

  @Override
  public final String text() {
    return text;
  }
}
