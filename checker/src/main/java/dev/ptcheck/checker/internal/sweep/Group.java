package dev.ptcheck.checker.internal.sweep;

/**
 * The programs that have failed, or gone undecided, for one cause.
 *
 * @param cause what they have in common
 * @param programs how many there are
 * @param fileName the file of the smallest, in the sweep's folder
 * @param scenario the text of that file
 */
public record Group(Cause cause, long programs, String fileName, String scenario) {
  Group withOneMore() {
    return new Group(cause, programs + 1, fileName, scenario);
  }
}
