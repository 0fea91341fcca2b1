package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.checker.Event;
import dev.ptcheck.checker.ViolationKind;
import dev.ptcheck.checker.internal.program.Action;
import dev.ptcheck.checker.internal.program.Finding;
import dev.ptcheck.checker.internal.program.Labels;
import dev.ptcheck.checker.internal.program.Program;
import dev.ptcheck.checker.internal.program.World;
import dev.ptcheck.machine.Fault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A program under way, whose moves can be taken and undone.
 *
 * <p>A move is a number. Below the thread count, it is that thread's next step. From there on,
 * {@code (index + 1) * threads + thread} flushes one entry of a thread's store buffer.
 *
 * <p>Beginning an action is a step of its own. A return belongs to the call's last step, unless
 * another thread can see the result: that makes a block live as early as it can be, and so hides no
 * violation.
 *
 * <p>A thread's position is the index of its action in the high word, and in the low word the node
 * of its call, or zero if the action has not begun.
 */
public final class Simulation {
  private static final long NEXT_ACTION = 1L << Integer.SIZE;

  /** Stands for an {@code ok} line that cannot be written, because results have been forgotten. */
  private static final String SOME_OK = "ok";

  /** An action of a section, with what each of its steps would otherwise have to ask it. */
  private record Slot(Action action, CallTree.Calls calls, boolean watched, boolean publishes) {}

  private final Program program;
  private final int threads;
  private final boolean checks;
  private final Merging merging;
  private final @Nullable Observer observer;
  private final @Nullable BiConsumer<Event, String> events;
  private final Symmetry symmetry;
  private final Cells cells;
  private final Footprint footprint;
  private final SimulatedProcess process;
  private final CallTree tree;
  private final SequentialRunner sequential;
  private final Slot[][] sections;
  private final int[] active;
  private final int firstPosition;

  /** The {@code ok} line, if the last move has ended the run in good order. */
  private @Nullable String okLine;

  /**
   * A process that has not started. Without {@code checks}, only what ends the process can be
   * relied on.
   */
  public Simulation(Program program, boolean checks, @Nullable Observer observer) {
    this(program, checks, new Numbering(program.wordBytes()), Merging.NONE, null, observer);
  }

  /** The simulation of one worker, which tells {@code events} where each event happens. */
  Simulation(
      Program program,
      boolean checks,
      Numbering numbering,
      Merging merging,
      BiConsumer<Event, String> events) {
    this(program, checks, numbering, merging, events, null);
  }

  private Simulation(
      Program program,
      boolean checks,
      Numbering numbering,
      Merging merging,
      @Nullable BiConsumer<Event, String> events,
      @Nullable Observer observer) {
    this.program = program;
    this.checks = checks;
    this.merging = merging;
    this.observer = observer;
    this.events = checks && merging != Merging.NONE ? null : events;
    threads = program.threads().size();
    symmetry = new Symmetry(program, merging);
    cells = new Cells(symmetry.laneCount());
    footprint = new Footprint(cells);
    firstPosition = symmetry.allocatePerThread(cells, Symmetry.POSITION);
    process =
        new SimulatedProcess(
            program,
            new SimulatedProcess.State(cells, footprint, symmetry, numbering),
            checks,
            merging);
    tree =
        new CallTree(
            program,
            process,
            numbering,
            merging != Merging.NONE,
            observer != null && observer.wantsSites());
    sequential = new SequentialRunner(program, process, observer);
    active =
        IntStream.range(0, threads)
            .filter(thread -> !program.sections().get(thread).isEmpty())
            .toArray();
    sections = new Slot[threads][];
    Arrays.setAll(
        sections,
        thread -> program.sections().get(thread).stream().map(this::slot).toArray(Slot[]::new));
  }

  private Slot slot(Action action) {
    return new Slot(action, tree.callsOf(action), action.isWatched(), action.publishes());
  }

  /** Runs the setup, after which the threads can move unless the run has an outcome. */
  public void start() {
    runInOrder(program.setup());
    tree.freezeJavaState();
    symmetry.settle(cells, process::variablesNumber);
    setConcurrent(true);
  }

  private void setConcurrent(boolean concurrent) {
    process.setConcurrent(concurrent);
    if (observer != null) {
      observer.concurrent(concurrent);
    }
  }

  private void runInOrder(List<Action> actions) {
    for (int i = 0; i < actions.size() && process.fatalOutcome() == null; i++) {
      sequential.run(actions.get(i));
      tree.requireJavaStateUnchanged(actions.get(i));
    }
  }

  /** The process, for a look from outside. */
  public World world() {
    return process;
  }

  /** The violations since {@link #clear}. */
  public List<Finding> findings() {
    return process.findings();
  }

  /** The outcome line, if the run has ended since {@link #clear}. */
  public @Nullable String outcome() {
    String fatal = process.fatalOutcome();
    return fatal != null ? fatal : okLine;
  }

  /** Whether {@link #outcome} is a whole line. */
  boolean isOutcomeExact() {
    return !SOME_OK.equals(okLine);
  }

  /** Shows a visitor the {@code ok} line of each mirror image of this end, while it wants more. */
  void forEachImage(Predicate<String> visitor) {
    if (okLine != null && symmetry.laneCount() > 0) {
      symmetry.forEachImage(process, () -> visitor.test(program.monitor().outcome(process)));
    }
  }

  /** Forgets the findings and the outcome. */
  void clear() {
    process.clearFindings();
    okLine = null;
  }

  /** Whether an integrity check has fired in this run. */
  boolean checkHasFired() {
    return process.hasWarned()
        || findings().stream().anyMatch(finding -> finding.kind() == ViolationKind.ABORT);
  }

  /** How the program itself has broken the rules in this run, if it has. */
  Optional<String> misuse() {
    return program.monitor().misuse(process);
  }

  Cells cells() {
    return cells;
  }

  Footprint footprint() {
    return footprint;
  }

  SimulatedProcess process() {
    return process;
  }

  CallTree tree() {
    return tree;
  }

  /** The threads that have a section. */
  int[] activeThreads() {
    return active;
  }

  int threadCount() {
    return threads;
  }

  long position(int thread) {
    return cells.get(firstPosition + thread);
  }

  void setPosition(int thread, long position) {
    cells.set(firstPosition + thread, position);
  }

  /** One more than the highest move that may be possible now. */
  public int moveLimit() {
    int longest = 0;
    for (int thread = 0; process.isBuffering() && thread < threads; thread++) {
      longest = Math.max(longest, process.buffers().of(thread).size());
    }
    return threads * (longest + 1);
  }

  /** Whether a move is possible now. */
  public boolean canMove(int move) {
    if (move >= threads) {
      return process.buffers().canFlush(move % threads, move / threads - 1);
    }
    return !isOver(move, position(move)) && canStep(move, position(move));
  }

  /** Whether a position is the end of a thread's section. */
  boolean isOver(int thread, long position) {
    return position >>> Integer.SIZE == sections[thread].length;
  }

  private Slot slotAt(int thread, long position) {
    return sections[thread][(int) (position >>> Integer.SIZE)];
  }

  /** Whether a thread need not wait, at a position that is not its end. */
  boolean canStep(int thread, long position) {
    if ((int) position == 0) {
      return slotAt(thread, position).action.isReady(process);
    }
    Node node = tree.get((int) position);
    if (node.access != null && process.blocks(thread, node.access)) {
      note(Event.BLOCKED, node, node.access);
      return false;
    }
    return true;
  }

  /** Makes a move that is possible. */
  public void move(int move) {
    if (move < threads) {
      setPosition(move, step(move, position(move)));
      return;
    }
    int thread = move % threads;
    int index = move / threads - 1;
    if (observer != null) {
      StoreBuffers.Pending store = process.buffers().of(thread).get(index);
      observer.flushed(thread, store.address(), store.value());
    }
    process.buffers().flush(thread, index);
  }

  /** Takes the step at a position, and returns the next position without storing it. */
  long step(int thread, long position) {
    Slot slot = slotAt(thread, position);
    long start = position & -NEXT_ACTION;
    process.actAs(thread, slot.watched);
    Node next;
    if ((int) position == 0) {
      if (observer != null) {
        observer.began(slot.action);
      }
      long[] arguments = slot.action.begin(process);
      if (arguments == null) {
        return start + NEXT_ACTION;
      }
      next = tree.root(slot.action, slot.calls, arguments);
    } else {
      Node node = tree.get((int) position);
      if (node.access == null) {
        return end(slot, node) ? start + NEXT_ACTION : position;
      }
      next = access(slot.action, node, node.access);
    }
    if (next.next instanceof Node.Return result && !slot.publishes) {
      finish(slot.action, next, result);
      return start + NEXT_ACTION;
    }
    return start + next.number;
  }

  /** The last step of a call that crashes or publishes its result; false for a crash. */
  private boolean end(Slot slot, Node node) {
    if (node.next instanceof Node.Return result) {
      process.buffers().flushAll(slot.action.thread()); // Handing a result over is a release.
      finish(slot.action, node, result);
      return true;
    }
    crash(slot.action, ((Node.Crash) node.next).thrown());
    return false;
  }

  private Node access(Action action, Node node, Access access) {
    long value;
    try {
      value =
          observer == null
              ? process.perform(access)
              : perform(process, observer, action, access, ((Node.Step) node.next).site());
    } catch (Fault fault) {
      crash(action, fault);
      return node;
    }
    Node next = tree.child(action, node, value);
    if (access.kind() == Access.Kind.CAS && value != access.second()) {
      note(Event.CAS_FAILED, node, access);
      // A retry usually starts by overwriting the link that the failed round has stored.
      if (next.access != null && next.access.kind() == Access.Kind.STORE) {
        process.guessDead(next.access.address());
      }
    } else if (access.kind() == Access.Kind.TRYLOCK && value == 0) {
      note(Event.TRYLOCK_FAILED, node, access);
    }
    return next;
  }

  /** Takes a step, and tells the observer even if it faults. */
  static long perform(
      SimulatedProcess process,
      @Nullable Observer observer,
      Action action,
      Access access,
      String site) {
    if (observer == null) {
      return process.perform(access);
    }
    OptionalLong value = OptionalLong.empty();
    try {
      value = OptionalLong.of(process.perform(access));
      return value.getAsLong();
    } finally {
      observer.stepped(action, access, value, site);
    }
  }

  static Fault noProgress(int stepLimit) {
    return new Fault(
        Fault.Type.NO_PROGRESS, "the call has not returned after " + stepLimit + " steps");
  }

  private void crash(Action action, Throwable thrown) {
    Finding finding = Finding.thrown(thrown, program.where(action));
    if (observer != null) {
      observer.crashed(action, finding);
    }
    process.report(finding);
  }

  private void finish(Action action, Node node, Node.Return end) {
    sequential.finish(action, node.call.arguments, node.result, end.variables(), end.heldLocks());
  }

  private void note(Event event, Node node, Access access) {
    if (events != null && !node.eventNoted) {
      node.eventNoted = true;
      int agent = footprint.pause();
      Labels labels = program.monitor().labels(process, List.of());
      boolean mutex = access.kind() == Access.Kind.LOCK || access.kind() == Access.Kind.TRYLOCK;
      events.accept(
          event, mutex ? labels.lock(access.address()) : labels.address(access.address()));
      footprint.resume(agent);
    }
  }

  /** Ends a run in which no move is possible: a deadlock, or else the finale and the audit. */
  public void conclude() {
    List<Function<Labels, String>> waits = new ArrayList<>();
    for (int thread = 0; thread < threads; thread++) {
      if (!isOver(thread, position(thread))) {
        waits.add(describeWait(thread, position(thread)));
      }
    }
    if (!waits.isEmpty()) {
      Function<Labels, String> message =
          labels ->
              waits.stream().map(wait -> wait.apply(labels)).collect(Collectors.joining("; "));
      process.report(new Finding(ViolationKind.DEADLOCK, message, "deadlock"));
      return;
    }
    setConcurrent(false);
    runInOrder(program.finale());
    if (outcome() == null) {
      okLine = checks && merging != Merging.NONE ? SOME_OK : program.monitor().outcome(process);
      if (checks) {
        program.monitor().audit(process);
      }
    }
    process.setConcurrent(true);
  }

  private Function<Labels, String> describeWait(int thread, long position) {
    String where = program.where(slotAt(thread, position).action);
    Access access = (int) position == 0 ? null : tree.get((int) position).access;
    return access == null
        ? labels -> where + " waits"
        : process.describeWait(access).andThen(wait -> where + " " + wait);
  }
}
