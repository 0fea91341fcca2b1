package dev.ptcheck.checker.internal.scenario;

import dev.ptcheck.allocator.Environment;
import dev.ptcheck.checker.MemoryModel;
import dev.ptcheck.checker.ScenarioException;
import dev.ptcheck.checker.ViolationKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Collects the header lines of a scenario. */
final class HeaderParser {
  private static final Set<String> KEYWORDS =
      Set.of("profile", "revert", "mutate", "bits", "cores", "env", "expect", "memory");
  private static final Set<String> REPEATABLE = Set.of("revert", "mutate", "env");
  private static final Pattern ASSIGNMENT = Pattern.compile("([A-Za-z_]\\w*) ?= ?(\\S*)");
  private static final int MAX_CORES = 65536;

  private final String source;
  private final Map<String, Integer> seen = new HashMap<>();
  private final List<Script.Line> variants = new ArrayList<>();
  private Script.@Nullable Line profile;
  private Environment environment = Environment.DEFAULT;
  private @Nullable ViolationKind expected;
  private MemoryModel memoryModel = MemoryModel.SC;

  HeaderParser(String source) {
    this.source = source;
  }

  static boolean isKeyword(String word) {
    return KEYWORDS.contains(word);
  }

  Script.Header header() {
    return new Script.Header(profile, List.copyOf(variants), environment, expected, memoryModel);
  }

  void accept(Script.Line line) {
    Integer earlier = seen.put(line.keyword(), line.number());
    if (earlier != null && !REPEATABLE.contains(line.keyword())) {
      throw new ScenarioException(
          source, line.number(), "'" + line.keyword() + "' already stands in line " + earlier);
    }
    try {
      apply(line);
    } catch (IllegalArgumentException rejected) {
      throw new ScenarioException(source, line.number(), String.valueOf(rejected.getMessage()));
    }
  }

  private void apply(Script.Line line) {
    String argument = line.argument();
    switch (line.keyword()) {
      case "profile" -> profile = require(line, "\\S+", "a name, such as glibc-2.23");
      case "bits" ->
          environment =
              environment.withBits(Integer.parseInt(require(line, "64|32", "64 or 32").argument()));
      case "cores" -> environment = environment.withCores(cores(line));
      case "memory" -> memoryModel = MemoryModel.named(argument);
      case "expect" -> {
        require(line, "verified|violation \\S+", "'verified' or 'violation KIND'");
        expected =
            argument.equals("verified")
                ? null
                : ViolationKind.named(argument.substring("violation ".length()));
      }
      case "env" -> {
        Matcher assignment =
            ASSIGNMENT.matcher(require(line, ASSIGNMENT.pattern(), "NAME=VALUE").argument());
        environment =
            assignment.matches()
                ? environment.with(assignment.group(1), assignment.group(2))
                : environment;
      }
      default -> variants.add(require(line, "\\S+", "one name; 'ptcheck profiles' lists them"));
    }
  }

  private int cores(Script.Line line) {
    require(line, "\\w+", "a number");
    return (int)
        new Tokens(source, line.number(), line.argument()).number(MAX_CORES, "a number of cores");
  }

  private static Script.Line require(Script.Line line, String pattern, String what) {
    if (!line.argument().matches(pattern)) {
      throw new IllegalArgumentException(
          "'"
              + line.keyword()
              + "' needs "
              + what
              + (line.argument().isEmpty() ? "" : ", not '" + line.argument() + "'"));
    }
    return line;
  }
}
