package dev.ptcheck.checker.internal.scenario;

import dev.ptcheck.checker.ScenarioException;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Pattern;

/** The words, numbers and signs of one statement. */
final class Tokens {
  private static final Pattern TOKEN = Pattern.compile("\\w+(?:\\.\\w+)?|[=!<>]=|\\S");
  private static final Pattern NUMBER = Pattern.compile("0[xX]\\p{XDigit}+|[0-9]+");

  private final String source;
  private final int line;
  private final Deque<String> rest = new ArrayDeque<>();

  Tokens(String source, int line, String text) {
    this.source = source;
    this.line = line;
    TOKEN.matcher(text).results().forEach(token -> rest.add(token.group()));
  }

  /** The next token, or an empty string at the end. */
  String peek() {
    return rest.isEmpty() ? "" : rest.element();
  }

  /** The token after the next, or an empty string. */
  String peekSecond() {
    return rest.stream().skip(1).findFirst().orElse("");
  }

  String take() {
    return rest.isEmpty() ? "" : rest.remove();
  }

  boolean accept(String token) {
    return peek().equals(token) && !take().isEmpty();
  }

  void expect(String token) {
    if (!accept(token)) {
      throw expected("'" + token + "'");
    }
  }

  boolean atNumber() {
    return NUMBER.matcher(peek()).matches();
  }

  /** Takes an unsigned number of at most {@code max}. */
  long number(long max, String what) {
    if (!atNumber()) {
      throw expected(what);
    }
    String text = take();
    boolean hex = text.length() > 2 && Character.toLowerCase(text.charAt(1)) == 'x';
    BigInteger value = new BigInteger(hex ? text.substring(2) : text, hex ? 16 : 10);
    if (value.bitLength() > Long.SIZE || Long.compareUnsigned(value.longValue(), max) > 0) {
      throw error(text + " is too large: the most here is " + Long.toUnsignedString(max));
    }
    return value.longValue();
  }

  ScenarioException expected(String what) {
    return error(
        "expected "
            + what
            + ", but "
            + (rest.isEmpty() ? "the line ends" : "found '" + peek() + "'"));
  }

  ScenarioException error(String cause) {
    return new ScenarioException(source, line, cause);
  }
}
