package dev.ptcheck.cli;

import dev.ptcheck.checker.ScenarioException;
import dev.ptcheck.machine.Internal;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point, and the one place where a failure becomes a message and an exit code. */
@Command(
    name = "ptcheck",
    description = "Checks glibc's malloc under every interleaving of a small scenario.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    subcommands = {
      CheckCommand.class,
      OutcomesCommand.class,
      TraceCommand.class,
      ReplayCommand.class,
      SweepCommand.class,
      BarriersCommand.class,
      ExportCommand.class,
      ProfilesCommand.class
    },
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:as expected",
      "1:an unexpected violation, or an expected one that was not found",
      "2:bad input",
      "3:incomplete"
    })
@Internal
public final class Main {
  private Main() {}

  /** Runs a command and exits with its code. */
  public static void main(String[] arguments) {
    System.exit(
        run(
            arguments,
            new PrintWriter(System.out, false, StandardCharsets.UTF_8),
            new PrintWriter(System.err, true, StandardCharsets.UTF_8)));
  }

  static int run(String[] arguments, PrintWriter out, PrintWriter err) {
    CommandLine command =
        new CommandLine(new Main()).setOut(out).setErr(err).setExpandAtFiles(false);
    command.setParameterExceptionHandler(
        (failure, unused) -> {
          err.println("ptcheck: " + failure.getMessage());
          if (!CommandLine.UnmatchedArgumentException.printSuggestions(failure, err)) {
            failure.getCommandLine().usage(err);
          }
          return Exit.BAD_INPUT.code;
        });
    command.setExecutionExceptionHandler((failure, unused, parsed) -> explain(failure, err).code);
    try {
      return command.execute(arguments);
    } catch (OutOfMemoryError exhausted) {
      return explain(exhausted, err).code;
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Prints why something has failed, and returns the exit code for that. */
  static Exit explain(Throwable failure, PrintWriter err) {
    if (failure instanceof ScenarioException) {
      err.println(failure.getMessage());
      return Exit.BAD_INPUT;
    }
    if (failure instanceof OutOfMemoryError) {
      err.println("ptcheck: ran out of memory; give it more, as in PTCHECK_JAVA_OPTS=-Xmx8g");
    } else {
      StackTraceElement[] frames = failure.getStackTrace();
      err.println(
          "ptcheck: internal error, please report it: "
              + failure
              + (frames.length == 0 ? "" : " in " + frames[0]));
    }
    return Exit.INCOMPLETE;
  }

  /** The version in the jar's manifest. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "ptcheck "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
