package dev.ptcheck.checker.internal.scenario;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The rules that span lines: a variable has a value in every schedule, and {@code exit} is final.
 */
final class ScriptRules {
  private final Script script;
  private final Map<String, Integer> exits = new HashMap<>();

  private ScriptRules(Script script) {
    this.script = script;
  }

  static void check(Script script) {
    if (script.statements().isEmpty() && script.header().profile() == null) {
      throw script.error(1, "the scenario is empty");
    }
    ScriptRules rules = new ScriptRules(script);
    Set<String> afterSetup = new HashSet<>();
    rules.checkSection(script.setup(), afterSetup, false);
    Set<String> afterThreads = new HashSet<>(afterSetup);
    for (List<Statement> section : script.sections().values()) {
      Set<String> known = new HashSet<>(afterSetup);
      rules.checkSection(section, known, true);
      afterThreads.addAll(known);
    }
    rules.checkSection(script.finale(), afterThreads, false);
  }

  private void checkSection(List<Statement> section, Set<String> known, boolean concurrent) {
    for (Statement statement : section) {
      Integer exit = exits.get(statement.thread());
      if (exit != null) {
        throw script.error(
            statement.line(),
            "thread " + statement.thread() + " has ended with the exit in line " + exit);
      }
      if (statement.op() == Op.EXIT) {
        exits.put(statement.thread(), statement.line());
      } else if ((statement.op() == Op.BUSY || statement.op() == Op.IDLE)
          && !script.sections().isEmpty()) {
        throw script.error(
            statement.line(),
            statement.op().word()
                + " stands in for other threads, so it cannot be used beside thread sections");
      } else if (statement.op() == Op.AWAIT
          && concurrent
          && producer(statement, statement.name(0)).isPresent()) {
        known.add(statement.name(0));
      }
      for (String variable : statement.reads()) {
        if (!known.contains(variable)) {
          throw script.error(statement.line(), whyUnknown(statement, variable, concurrent));
        }
      }
      if (statement.target() != null) {
        known.add(statement.target());
      }
    }
  }

  /** Another thread's section that assigns a variable. */
  private Optional<String> producer(Statement reader, String variable) {
    return script.sections().values().stream()
        .flatMap(List::stream)
        .filter(
            statement ->
                variable.equals(statement.target()) && !statement.thread().equals(reader.thread()))
        .map(Statement::thread)
        .findFirst();
  }

  private String whyUnknown(Statement reader, String variable, boolean concurrent) {
    Optional<String> producer = producer(reader, variable);
    if (concurrent && producer.isPresent()) {
      return "thread "
          + producer.get()
          + " may not have assigned '"
          + variable
          + "' yet; put await("
          + variable
          + ") before this line";
    }
    if (concurrent && reader.op() == Op.AWAIT) {
      return "no other thread assigns '" + variable + "', so this would wait for ever";
    }
    return script.statements().stream()
        .map(Statement::target)
        .filter(
            target ->
                target != null
                    && target.endsWith("." + variable)
                    && !target.equals(reader.thread() + "." + variable))
        .findFirst()
        .map(
            copy ->
                "each thread of a range has its own '" + variable + "'; name one, as in " + copy)
        .orElse("the variable '" + variable + "' has not been assigned before this line");
  }
}
