package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.machine.internal.Words;
import java.util.ArrayList;
import java.util.List;

/** One depth-first pass over the states of a simulation, with or without a bound on preemptions. */
final class Search {
  /** The bound of a pass that tries every schedule. */
  static final int UNBOUNDED = Integer.MAX_VALUE;

  /** Hears of each move that reports a violation or ends its run. */
  interface Listener {
    /** Looks at the simulation; true if the pass should stop. */
    boolean notice(Search search);
  }

  /** Why a pass has ended. */
  enum End {
    /** It has tried every schedule within its bound. */
    EXHAUSTED,
    /** The listener has seen enough. */
    SATISFIED,
    OUT_OF_STATES,
    OUT_OF_TIME,
    OUT_OF_MEMORY,
    INTERRUPTED
  }

  private static final int NOBODY = -1;
  private static final int POLL_MASK = (1 << 10) - 1;

  /** One state on the present path. Frames are used again, so that a step allocates nothing. */
  private static final class Frame {
    int mark;

    /** The thread that took the last step, if it could take another; else {@link #NOBODY}. */
    int running;

    int preemptions;

    /** How many of the moves have been considered. */
    int tried;

    int moveLimit;
    boolean moved;

    /** The move that the path takes from here. */
    int move;
  }

  private final Simulation simulation;
  private final Cells cells;
  private final int threads;
  private final int bound;
  private final Budget budget;
  private final Listener listener;
  private final VisitedSet visited = new VisitedSet();
  private final List<Frame> path = new ArrayList<>();
  private long maxStates;
  private int maxDepth = Integer.MAX_VALUE;
  private long states;

  /** The number of moves that have led to the simulation's state. */
  private int depth;

  private int preemptions;

  Search(
      Simulation simulation,
      int threads,
      int bound,
      long maxStates,
      Budget budget,
      Listener listener) {
    this.simulation = simulation;
    this.threads = threads;
    this.bound = bound;
    this.maxStates = maxStates;
    this.budget = budget;
    this.listener = listener;
    cells = simulation.cells();
  }

  long states() {
    return states;
  }

  long tableBytes() {
    return visited.bytes();
  }

  /** The moves that have led to the simulation's state. */
  Schedule schedule() {
    return new Schedule(path.subList(0, depth).stream().map(frame -> frame.move).toList());
  }

  /** How many of those moves took the turn from a thread that could have gone on. */
  int preemptions() {
    return preemptions;
  }

  /** From now on, looks only at shorter schedules, and at no more than this many new states. */
  void lookForShorter(long moreStates) {
    maxDepth = depth - 1;
    maxStates = Math.min(maxStates, states + moreStates);
  }

  /** Runs the pass from the simulation's present state, and returns to that state. */
  End run() {
    int start = cells.mark();
    End end;
    try {
      end = explore();
    } catch (OutOfMemoryError exhausted) {
      return End
          .OUT_OF_MEMORY; // The simulation may have stopped in mid-step, and is of no more use.
    }
    cells.release(start);
    return end;
  }

  private End explore() {
    states = 1;
    Frame frame = enter(NOBODY);
    while (true) {
      int move = nextMove(frame);
      if (move == NOBODY) {
        if (!frame.moved) {
          simulation.conclude();
          preemptions = frame.preemptions;
          if (notice()) {
            return End.SATISFIED;
          }
        }
        if (depth == 0) {
          return End.EXHAUSTED;
        }
        frame = path.get(--depth);
        cells.rewind(frame.mark);
        continue;
      }

      frame.move = move;
      preemptions = frame.preemptions + (preempts(frame, move) ? 1 : 0);
      depth++;
      simulation.move(move);
      boolean alive = true;
      if (!simulation.findings().isEmpty()) {
        alive = simulation.outcome() == null;
        if (notice()) {
          return End.SATISFIED;
        }
      }
      int running = move < threads ? move : frame.running;
      if (alive && depth <= maxDepth && isNew(running)) {
        if (states >= maxStates) {
          return End.OUT_OF_STATES;
        }
        End cut = (++states & POLL_MASK) == 0 ? budget.poll(states, visited.bytes()) : null;
        if (cut != null) {
          return cut;
        }
        frame = enter(running);
      } else {
        depth--;
        cells.rewind(frame.mark);
      }
    }
  }

  private boolean notice() {
    boolean satisfied = listener.notice(this);
    simulation.clear();
    return satisfied;
  }

  private Frame enter(int lastThread) {
    if (depth == path.size()) {
      path.add(new Frame());
    }
    Frame frame = path.get(depth);
    frame.mark = cells.mark();
    frame.running = lastThread != NOBODY && simulation.canMove(lastThread) ? lastThread : NOBODY;
    frame.preemptions = preemptions;
    frame.tried = 0;
    frame.moveLimit = simulation.moveLimit();
    frame.moved = false;
    return frame;
  }

  /** The running thread goes first, so that the first schedule found has few switches. */
  private int nextMove(Frame frame) {
    while (frame.tried < frame.moveLimit) {
      int move = frame.tried++;
      if (frame.running != NOBODY && move <= frame.running) {
        move = move == 0 ? frame.running : move - 1;
      }
      if (move == frame.running
          || ((frame.preemptions < bound || !preempts(frame, move)) && simulation.canMove(move))) {
        frame.moved = true;
        return move;
      }
    }
    return NOBODY;
  }

  private boolean preempts(Frame frame, int move) {
    return frame.running != NOBODY && move < threads && move != frame.running;
  }

  /** Under a bound, what can follow also depends on who runs and on the preemptions so far. */
  private boolean isNew(int running) {
    long context = bound == UNBOUNDED ? 0 : Words.mix(((long) preemptions << 32) + running + 2);
    return visited.add(cells.high() + context, cells.low() + Words.mix(context));
  }
}
