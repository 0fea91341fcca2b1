package dev.ptcheck.checker.internal.harness;

/** Hands out register numbers while a program is being built. */
final class Registers {
  private int count;

  int allocate() {
    return count++;
  }

  int count() {
    return count;
  }
}
