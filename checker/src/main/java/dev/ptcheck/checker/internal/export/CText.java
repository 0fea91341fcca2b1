package dev.ptcheck.checker.internal.export;

import java.nio.charset.StandardCharsets;

/** Puts any text or number into C source, so that it can neither break the code nor warn. */
final class CText {
  /** Well below the longest string literal that ISO C promises. */
  private static final int MAX_SHOWN = 1_000;

  private CText() {}

  /** A string literal with exactly the UTF-8 bytes of the text. */
  static String literal(String text) {
    StringBuilder literal = new StringBuilder("\"");
    for (byte each : text.getBytes(StandardCharsets.UTF_8)) {
      // Two question marks could start a trigraph.
      boolean plain = each >= ' ' && each <= '~' && "\"\\?".indexOf(each) < 0;
      literal.append(plain ? String.valueOf((char) each) : String.format("\\%03o", each & 0xff));
    }
    return literal.append('"').toString();
  }

  /** Text that is only shown, cut to a length that every compiler takes. */
  static String shortened(String text) {
    return isLong(text) ? text.substring(0, MAX_SHOWN) + "..." : text;
  }

  /** Whether a strict compiler might warn about the literal of this text. */
  static boolean isLong(String text) {
    return text.length() > MAX_SHOWN;
  }

  /** Text for the inside of a comment, without whatever could end, nest or continue one. */
  static String comment(String text) {
    return shortened(text).replaceAll("[^ -~]|[*?\\\\]", "_");
  }

  /** The part of an identifier that stands for a name. Different names can give the same. */
  static String identifierPart(String name) {
    return name.substring(0, Math.min(name.length(), 48)).replaceAll("[^A-Za-z0-9]", "_");
  }

  /** A value as an argument of that C type. */
  static String number(long value, String type) {
    boolean small =
        value <= Integer.MAX_VALUE && value >= (type.equals("intptr_t") ? -Integer.MAX_VALUE : 0);
    return small ? Long.toString(value) : "(" + type + ") " + Long.toUnsignedString(value) + "ULL";
  }
}
