package dev.ptcheck.checker;

import dev.ptcheck.machine.Internal;

/** The code under test did not behave the same way twice, so no verdict about it would hold. */
public final class NondeterminismException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Creates the error from what was seen. */
  @Internal
  public NondeterminismException(String evidence) {
    super(
        "The code is not deterministic: "
            + evidence
            + ". Keep all that changes in the Machine's memory or thread variables, and use no Java field, clock or random number.");
  }
}
