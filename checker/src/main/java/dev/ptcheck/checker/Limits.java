package dev.ptcheck.checker;

import dev.ptcheck.machine.Internal;
import java.time.Duration;
import java.util.function.LongConsumer;

/** When a search gives up. It also gives up before the JVM's memory runs out. Immutable. */
public final class Limits {
  /** No limit on states or time. */
  public static final Limits NONE =
      new Limits(Long.MAX_VALUE, Duration.ofSeconds(Long.MAX_VALUE), states -> {});

  private final long maxStates;
  private final Duration timeout;
  private final LongConsumer progress;

  private Limits(long maxStates, Duration timeout, LongConsumer progress) {
    this.maxStates = maxStates;
    this.timeout = timeout;
    this.progress = progress;
  }

  /** These limits, with at most this many states in a search. */
  public Limits withMaxStates(long states) {
    if (states < 1) {
      throw new IllegalArgumentException("the limit on states must be at least 1, not " + states);
    }
    return new Limits(states, timeout, progress);
  }

  /** These limits, with at most this much time for one subject. */
  public Limits withTimeout(Duration time) {
    if (time.isNegative() || time.isZero()) {
      throw new IllegalArgumentException("the timeout must be above zero");
    }
    return new Limits(maxStates, time, progress);
  }

  /** These limits, with a listener that is often told the number of states so far. */
  @Internal
  public Limits withProgress(LongConsumer listener) {
    return new Limits(maxStates, timeout, listener);
  }

  /** The most states in a search. */
  public long maxStates() {
    return maxStates;
  }

  /** The most time for one subject. */
  public Duration timeout() {
    return timeout;
  }

  /** The listener. */
  @Internal
  public LongConsumer progress() {
    return progress;
  }
}
