package dev.ptcheck.stress;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Where the actors of one sample meet. jcstress aligns them only once for a whole stride of
 * samples, so the one with the shorter section would run ahead and hardly ever meet the other.
 */
public final class StartLine {
  /** An actor whose partner has lost its core goes on alone after this many spins. */
  private static final int PATIENCE = 1_000;

  /** An actor starts up to {@code 2^n} spins late, for a random {@code n} below this. */
  private static final int DELAY_BITS = 7;

  private final AtomicInteger missing;

  /** A line for one use by so many actors. */
  public StartLine(int actors) {
    missing = new AtomicInteger(actors);
  }

  /** Waits briefly for the others, then for a random time: each offset between them gets a turn. */
  public void await() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    int delay = random.nextInt(1 << random.nextInt(DELAY_BITS));
    missing.decrementAndGet();
    for (int spin = 0; spin < PATIENCE && missing.get() > 0; spin++) {
      Thread.onSpinWait();
    }
    for (int spin = 0; spin < delay; spin++) {
      Thread.onSpinWait();
    }
  }

  /** Whether just as many actors have come as were expected. */
  boolean isComplete() {
    return missing.get() == 0;
  }
}
