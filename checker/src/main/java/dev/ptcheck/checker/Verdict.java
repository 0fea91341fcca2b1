package dev.ptcheck.checker;

import java.util.Locale;

/** The answer of a check. */
public enum Verdict {
  /** Every schedule was tried, and none has a violation. */
  VERIFIED,
  /** Some schedule has a violation. */
  VIOLATION,
  /** A limit stopped the search before it had found a violation. Nothing is proved. */
  INCOMPLETE;

  /** Its name in reports and JSON. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
