package dev.ptcheck.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.ptcheck.checker.Result;
import dev.ptcheck.checker.Violation;
import dev.ptcheck.checker.ViolationKind;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The JSON forms of results. Field names are a contract: add to them, and never change them. */
final class Json {
  private Json() {}

  static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  /** The start of every line about a scenario. */
  static ObjectNode about(String scenario) {
    return object().put("scenario", scenario);
  }

  static ObjectNode of(Result result) {
    ObjectNode line = about(result.name()).put("verdict", result.verdict().label());
    addEffort(line, result.states(), result.elapsed(), result.cutShort());
    addExpectation(line, result.expected(), result.isAsExpected());
    result.misuse().ifPresent(misuse -> line.put("misuse", misuse));
    line.set("notes", array(result.notes()));
    result.violation().ifPresent(violation -> line.set("violation", of(violation)));
    return line;
  }

  static ObjectNode of(Violation violation) {
    return object()
        .put("kind", violation.kind().label())
        .put("message", violation.message())
        .put("schedule", violation.schedule())
        .put("preemptions", violation.preemptions());
  }

  static void addEffort(ObjectNode line, long states, Duration elapsed, Optional<String> cutShort) {
    line.put("states", states).put("seconds", elapsed.toMillis() / 1e3);
    cutShort.ifPresent(reason -> line.put("reason", reason));
  }

  static void addExpectation(ObjectNode line, Optional<ViolationKind> expected, boolean met) {
    line.put("expected", expected.map(ViolationKind::label).orElse("verified"))
        .put("asExpected", met);
  }

  static ArrayNode array(List<String> items) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    items.forEach(array::add);
    return array;
  }
}
