package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.checker.Limits;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The time and memory that the passes over one program share. */
final class Budget {
  /** Leaves room for the call trees and the collector, so that the JVM never starts to thrash. */
  private final long tableLimit = Runtime.getRuntime().maxMemory() / 10 * 7;

  private final long started = System.nanoTime();
  private final Limits limits;

  Budget(Limits limits) {
    this.limits = limits;
  }

  Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - started);
  }

  /** Reports progress, and returns what has run out, if anything has. */
  Search.@Nullable End poll(long states, long tableBytes) {
    if (!limits.progress().goOn(states, tableBytes)) {
      return Search.End.INTERRUPTED;
    }
    if (tableBytes > tableLimit) {
      return Search.End.OUT_OF_MEMORY;
    }
    return elapsed().compareTo(limits.timeout()) > 0 ? Search.End.OUT_OF_TIME : null;
  }
}
