package dev.ptcheck.checker.internal.harness;

import dev.ptcheck.checker.internal.program.Action;
import dev.ptcheck.checker.internal.scenario.Statement;
import java.util.List;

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

  /** A call gets its pointers as arguments, so its code is the operation and its constants. */
  @Override
  public final Object code() {
    return List.of(
        statement.op(),
        statement.operands().stream().filter(operand -> !operand.isVariable()).toList());
  }
}
