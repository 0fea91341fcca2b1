package dev.ptcheck.checker.internal.scenario;

import dev.ptcheck.checker.ScenarioException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a scenario line by line into its header and sections. */
public final class ScriptParser {
  private static final Pattern RANGE =
      Pattern.compile("([A-Za-z_]\\w*?)([0-9]{1,6}) ?\\.\\. ?\\1([0-9]{1,6})");
  private static final int MAX_RANGE = 64;

  private final String source;
  private final HeaderParser header;
  private final List<Statement> setup = new ArrayList<>();
  private final List<Statement> finale = new ArrayList<>();
  private final List<ThreadSection> threadSections = new ArrayList<>();

  /** The line that opened {@code setup}, {@code finally} and each {@code thread NAME}. */
  private final Map<String, Integer> opened = new HashMap<>();

  /** Where statements go; null in the header. */
  private @Nullable List<Statement> open;

  private @Nullable ThreadSection openThreads;

  private ScriptParser(String source) {
    this.source = source;
    header = new HeaderParser(source);
  }

  /** Parses and checks a scenario. {@code source} names it in messages. */
  public static Script parse(String source, String text) {
    ScriptParser parser = new ScriptParser(source);
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      parser.accept(i + 1, lines.get(i));
    }
    Map<String, List<Statement>> sections = new LinkedHashMap<>();
    parser.threadSections.forEach(section -> sections.putAll(section.writeOut()));
    Script script =
        new Script(
            source,
            parser.header.header(),
            List.copyOf(parser.setup),
            sections,
            List.copyOf(parser.finale));
    ScriptRules.check(script);
    return script;
  }

  private void accept(int number, String raw) {
    int comment = raw.indexOf('#');
    // Editors and web pages leave byte-order marks, hard spaces and DOS end-of-file marks behind.
    String line =
        (comment < 0 ? raw : raw.substring(0, comment))
            .replaceAll("[\\s\\p{Z}\\uFEFF\\u200B\\x1A]+", " ")
            .strip();
    if (line.isEmpty()) {
      return;
    }
    line.codePoints()
        .filter(c -> c < ' ' || c > '~')
        .findFirst()
        .ifPresent(
            c -> {
              throw error(
                  number,
                  c == 0xFFFD || c == 0
                      ? "this is not UTF-8 text"
                      : String.format("the character U+%04X may only stand in a comment", c));
            });
    int space = line.indexOf(' ');
    String word = space < 0 ? line : line.substring(0, space);
    String rest = space < 0 ? "" : line.substring(space + 1);
    boolean isKeyword = !rest.startsWith("=") && !rest.startsWith(":");
    if (isKeyword && HeaderParser.isKeyword(word)) {
      if (open != null) {
        throw error(
            number, "'" + word + "' is a header line, and must stand before the first section");
      }
      header.accept(new Script.Line(number, word, rest));
    } else if (isKeyword && word.equals("thread")) {
      openThreads(number, rest);
    } else if (isKeyword && (word.equals("setup") || word.equals("finally"))) {
      if (!rest.isEmpty()) {
        throw error(number, "'" + word + "' stands alone on its line");
      }
      claim(number, word);
      open = word.equals("setup") ? setup : finale;
      openThreads = null;
    } else if (open == null) {
      throw error(
          number,
          "expected a header line (profile, revert, mutate, bits, cores, env, memory, expect) or a section (setup, thread NAME, finally), but found '"
              + word
              + "'");
    } else {
      open.add(statement(number, line));
    }
  }

  private Statement statement(int number, String line) {
    Statement parsed =
        new StatementParser(source, number, line, header.header().environment().wordBytes())
            .parse();
    if (openThreads != null
        && !parsed.thread().isEmpty()
        && !openThreads.threads().equals(List.of(parsed.thread()))) {
      throw error(
          number,
          "a statement in a thread section runs on that thread, not on '" + parsed.thread() + "'");
    }
    String thread = parsed.thread().isEmpty() ? Script.MAIN : parsed.thread();
    return new Statement(
        number, thread, parsed.target(), parsed.op(), parsed.operands(), parsed.relation());
  }

  private void openThreads(int number, String names) {
    Matcher range = RANGE.matcher(names);
    List<String> threads = List.of(names);
    if (range.matches()) {
      int first = Integer.parseInt(range.group(2));
      int last = Integer.parseInt(range.group(3));
      if (last < first || last - first >= MAX_RANGE) {
        throw error(number, "a range runs upwards and has at most " + MAX_RANGE + " threads");
      }
      String format = range.group(1) + "%0" + range.group(2).length() + "d";
      threads =
          IntStream.rangeClosed(first, last)
              .mapToObj(index -> String.format(Locale.ROOT, format, index))
              .toList();
    } else if (!StatementParser.NAME.matcher(names).matches()) {
      throw error(
          number, "'thread' needs a name, as in 'thread t1', or a range, as in 'thread t1..t4'");
    }
    threads.forEach(thread -> claim(number, "thread " + thread));
    openThreads = new ThreadSection(threads, range.matches(), new ArrayList<>());
    threadSections.add(openThreads);
    open = openThreads.statements();
  }

  private void claim(int number, String section) {
    Integer earlier = opened.put(section, number);
    if (earlier != null) {
      throw error(number, "the section '" + section + "' already starts in line " + earlier);
    }
  }

  private ScenarioException error(int number, String cause) {
    return new ScenarioException(source, number, cause);
  }
}
