package dev.ptcheck.checker.internal.report;

import dev.ptcheck.checker.internal.explorer.Access;
import dev.ptcheck.checker.internal.program.Action;
import dev.ptcheck.checker.internal.program.Labels;
import java.util.OptionalLong;
import java.util.function.Function;

/**
 * One thing that happened in a run.
 *
 * @param phase the part of the run
 * @param move the number of the schedule's move that did it, from 1; 0 outside the schedule
 * @param thread the thread that did it
 * @param what what it was
 */
record Entry(Phase phase, int move, int thread, What what) {
  /** The parts of a run. */
  enum Phase {
    SETUP,
    THREADS,
    FINALLY
  }

  /** The things that can happen. */
  sealed interface What {}

  /** A statement begins. */
  record Began(Action action) implements What {}

  /** A step; the value is empty if it faults. */
  record Stepped(Access access, OptionalLong value, String site) implements What {}

  /** A call returns; {@code result} puts what it returned into names. */
  record Returned(Function<Labels, String> result) implements What {}

  /** A call ends the process with this outcome. */
  record Crashed(String outcome) implements What {}

  /** A store leaves a store buffer. */
  record Flushed(long address, long value) implements What {}
}
