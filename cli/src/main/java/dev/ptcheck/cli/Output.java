package dev.ptcheck.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The streams of a command, and the choice between text and JSON. */
final class Output {
  @Option(names = "--json", description = "Print one line of JSON for each result.")
  boolean json;

  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec command;

  /** Prints a line. Lines end in {@code \n} on every system, because files are compared by byte. */
  void line(String text) {
    Objects.requireNonNull(command).commandLine().getOut().append(text).append('\n');
  }

  void line(ObjectNode object) {
    line(object.toString());
  }

  void flush() {
    Objects.requireNonNull(command).commandLine().getOut().flush();
  }

  PrintWriter err() {
    return Objects.requireNonNull(command).commandLine().getErr();
  }
}
