package dev.ptcheck.stress;

import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Holds an actor up at a few consecutive steps. Races such as ABA need one thread to stand still
 * between two accesses while the other makes whole calls, and otherwise only an interrupt does
 * that.
 */
final class Stumble implements Runnable {
  /**
   * One actor in so many stumbles. The others keep their natural timing, and the test its speed.
   */
  private static final int ONE_IN = 16;

  /** It starts within the first {@code 2^n} steps, for a random {@code n} in this range. */
  private static final int FEWEST_BITS = 4;

  private static final int MOST_BITS = 6;

  private static final int MOST_STEPS = 3;

  /** The longest stop before one step: the time of a few calls. */
  private static final int MOST_SPINS = 256;

  private int stepsBefore;
  private int stopsLeft;

  private Stumble(ThreadLocalRandom random) {
    stepsBefore = random.nextInt(1 << random.nextInt(FEWEST_BITS, MOST_BITS + 1));
    stopsLeft = random.nextInt(1, MOST_STEPS + 1);
  }

  /** A stumble for one run of one actor, or more often null. */
  static @Nullable Stumble sometimes() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return random.nextInt(ONE_IN) == 0 ? new Stumble(random) : null;
  }

  @Override
  public void run() {
    if (stepsBefore > 0) {
      stepsBefore--;
    } else if (stopsLeft > 0) {
      stopsLeft--;
      for (int spin = ThreadLocalRandom.current().nextInt(MOST_SPINS); spin > 0; spin--) {
        Thread.onSpinWait();
      }
    }
  }
}
