package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.machine.internal.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The choices of a search without reduction: any move, within a bound on preemptions. */
final class EveryMove implements Choices {
  /** The bound of a pass that tries every schedule. */
  static final int UNBOUNDED = Integer.MAX_VALUE;

  private static final int NOBODY = -1;

  private final Simulation simulation;
  private final int threads;
  private final int bound;
  private int[] moves;

  /** The thread that took the last step, if it could take another; else {@link #NOBODY}. */
  private int running;

  private int preemptionsBefore;
  private int taken;

  EveryMove(Simulation simulation, int bound) {
    this.simulation = simulation;
    this.bound = bound;
    threads = simulation.threadCount();
    moves = new int[0];
  }

  /** The running thread goes first, so that the first schedule found has few switches. */
  @Override
  public int open(@Nullable Choices before) {
    int last = before instanceof EveryMove parent ? parent.lastThread() : NOBODY;
    running = last != NOBODY && simulation.canMove(last) ? last : NOBODY;
    preemptionsBefore = before == null ? 0 : before.preemptions();
    int limit = simulation.moveLimit();
    if (limit > moves.length) {
      moves = new int[limit];
    }
    int count = 0;
    if (running != NOBODY) {
      moves[count++] = running;
    }
    for (int move = 0; move < limit; move++) {
      if (move != running
          && (preemptionsBefore < bound || !preempts(move))
          && simulation.canMove(move)) {
        moves[count++] = move;
      }
    }
    return count;
  }

  private int lastThread() {
    return taken < threads ? taken : running;
  }

  private boolean preempts(int move) {
    return running != NOBODY && move < threads && move != running;
  }

  @Override
  public void take(int index) {
    taken = moves[index];
    simulation.move(taken);
  }

  @Override
  public void addTaken(List<Integer> schedule) {
    schedule.add(taken);
  }

  /** Under a bound, what can follow also depends on who runs and on the preemptions so far. */
  @Override
  public long context() {
    return bound == UNBOUNDED ? 0 : Words.mix(((long) preemptions() << 32) + lastThread() + 2);
  }

  @Override
  public int preemptions() {
    return preemptionsBefore + (preempts(taken) ? 1 : 0);
  }
}
