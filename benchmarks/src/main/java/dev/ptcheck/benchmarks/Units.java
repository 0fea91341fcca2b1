package dev.ptcheck.benchmarks;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Figures as the table shows them. */
final class Units {
  static final long MIB = 1L << 20;

  private Units() {}

  /** Three significant digits. */
  static String number(double value) {
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3));
    return value >= 1000
        ? count(rounded.longValue())
        : rounded.stripTrailingZeros().toPlainString();
  }

  static String count(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  static String time(double seconds) {
    return seconds < 0.1 ? number(seconds * 1000) + " ms" : number(seconds) + " s";
  }

  static String memory(long bytes) {
    return count(bytes / MIB) + " MiB";
  }
}
