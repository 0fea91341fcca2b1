package dev.ptcheck.cli;

/** Words for a command that a user will paste into a shell. */
final class Shell {
  private Shell() {}

  static String quoted(String word) {
    return word.matches("[\\w./+:,@-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
