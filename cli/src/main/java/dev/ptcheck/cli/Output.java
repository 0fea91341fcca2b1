package dev.ptcheck.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Help.Ansi.Style;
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
  void line(Object text) {
    String line = text instanceof JsonNode node ? JsonText.of(node) : text.toString();
    Objects.requireNonNull(command).commandLine().getOut().append(line).append('\n');
  }

  /** Colours a verdict, where colour is wanted. */
  UnaryOperator<String> styleOf(Exit exit) {
    if (!Objects.requireNonNull(command).commandLine().getColorScheme().ansi().enabled()) {
      return UnaryOperator.identity();
    }
    Style colour =
        switch (exit) {
          case AS_EXPECTED -> Style.fg_green;
          case INCOMPLETE -> Style.fg_yellow;
          case UNEXPECTED, BAD_INPUT -> Style.fg_red;
        };
    return text -> Style.bold.on() + colour.on() + text + Style.reset.on();
  }

  void flush() {
    Objects.requireNonNull(command).commandLine().getOut().flush();
  }

  PrintWriter err() {
    return Objects.requireNonNull(command).commandLine().getErr();
  }
}
