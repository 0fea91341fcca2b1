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
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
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
 */
public final class Simulation {
  private final Program program;
  private final int threads;
  private final boolean checks;
  private final @Nullable Observer observer;
  private final Cells cells = new Cells();
  private final SimulatedProcess process;
  private final CallTree tree;
  private final SequentialRunner sequential;
  private final int firstPosition;
  private final Map<Event, Set<String>> events = new EnumMap<>(Event.class);

  /** The {@code ok} line, if the last move has ended the run in good order. */
  private @Nullable String okLine;

  /**
   * A process that has not started. Without {@code checks}, only what ends the process can be
   * relied on.
   */
  public Simulation(Program program, boolean checks, @Nullable Observer observer) {
    this.program = program;
    this.checks = checks;
    this.observer = observer;
    threads = program.threads().size();
    firstPosition = cells.allocate(threads);
    process = new SimulatedProcess(program, cells, checks);
    tree = new CallTree(program, process, observer != null && observer.wantsSites());
    sequential = new SequentialRunner(program, process, observer);
    for (int thread = 0; thread < threads; thread++) {
      cells.set(firstPosition + thread, tree.start(program.sections().get(thread)).number);
    }
  }

  /** Runs the setup, after which the threads can move unless the run has an outcome. */
  public void start() {
    runInOrder(program.setup());
    tree.freezeJavaState();
    setConcurrent(true);
  }

  private void setConcurrent(boolean concurrent) {
    process.setConcurrent(concurrent);
    if (observer != null) {
      observer.concurrent(concurrent);
    }
  }

  private void runInOrder(List<Action> actions) {
    for (int i = 0; i < actions.size() && outcome() == null; i++) {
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
    for (int i = 0; i < process.findings().size(); i++) {
      String fatal = process.findings().get(i).outcome();
      if (fatal != null) {
        return fatal;
      }
    }
    return okLine;
  }

  /** Forgets the findings and the outcome. */
  void clear() {
    process.findings().clear();
    okLine = null;
  }

  /** Whether an integrity check has fired in this run. */
  boolean checkHasFired() {
    return process.hasWarned()
        || findings().stream().anyMatch(finding -> finding.kind() == ViolationKind.ABORT);
  }

  Cells cells() {
    return cells;
  }

  CallTree tree() {
    return tree;
  }

  /** Where each event has happened, over all moves so far. */
  Map<Event, Set<String>> events() {
    return events;
  }

  private Node position(int thread) {
    return tree.get(cells.get(firstPosition + thread));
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
    Node node = position(move);
    if (node.next instanceof Node.Step step) {
      boolean blocked = process.blocks(move, step.access());
      if (blocked) {
        note(Event.BLOCKED, node, step.access());
      }
      return !blocked;
    }
    return node.next instanceof Node.Begin begin
        ? begin.action().isReady(process)
        : !(node.next instanceof Node.Done);
  }

  /** Makes a move that is possible. */
  public void move(int move) {
    if (move >= threads) {
      flush(move % threads, move / threads - 1);
      return;
    }
    Node node = position(move);
    Node next;
    if (node.next instanceof Node.Step step) {
      next = step(node, step);
    } else if (node.next instanceof Node.Begin begin) {
      next = begin(begin);
    } else if (node.next instanceof Node.Return end) {
      process.actAs(node.call().begin.action());
      process.buffers().flushAll(move); // Handing a result over is a release.
      next = finish(node.call(), end);
    } else {
      next = crash(node, ((Node.Crash) node.next).finding());
    }
    if (next.next instanceof Node.Return end && !next.call().begin.action().publishes()) {
      next = finish(next.call(), end);
    }
    cells.set(firstPosition + move, next.number);
  }

  private void flush(int thread, int index) {
    if (observer != null) {
      StoreBuffers.Pending store = process.buffers().of(thread).get(index);
      observer.flushed(thread, store.address(), store.value());
    }
    process.buffers().flush(thread, index);
  }

  private Node begin(Node.Begin begin) {
    process.actAs(begin.action());
    if (observer != null) {
      observer.began(begin.action());
    }
    long[] arguments = begin.action().begin(process);
    return arguments == null ? begin.then() : tree.root(begin, arguments);
  }

  private Node step(Node node, Node.Step step) {
    Action action = node.call().begin.action();
    Access access = step.access();
    process.actAs(action);
    long value;
    try {
      value = perform(process, observer, action, access, step.site());
    } catch (Fault fault) {
      return crash(node, Finding.of(fault, program.where(action)));
    }
    if (access.kind() == Access.Kind.CAS && value != access.second()) {
      note(Event.CAS_FAILED, node, access);
    } else if (access.kind() == Access.Kind.TRYLOCK && value == 0) {
      note(Event.TRYLOCK_FAILED, node, access);
    }
    return tree.child(node, value);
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

  private Node crash(Node node, Finding finding) {
    if (observer != null) {
      observer.crashed(node.call().begin.action(), finding);
    }
    process.report(finding);
    return node;
  }

  private Node finish(Node.Call call, Node.Return end) {
    long[] result = new long[end.result().size()];
    for (int i = 0; i < result.length; i++) {
      result[i] = end.result().get(i);
    }
    sequential.finish(
        call.begin.action(), call.arguments, result, end.variables(), end.heldLocks());
    return call.begin.then();
  }

  private void note(Event event, Node node, Access access) {
    if (!node.eventNoted) {
      node.eventNoted = true;
      Labels labels = program.monitor().labels(process, List.of());
      boolean mutex = access.kind() == Access.Kind.LOCK || access.kind() == Access.Kind.TRYLOCK;
      events
          .computeIfAbsent(event, unused -> new TreeSet<>())
          .add(mutex ? labels.lock(access.address()) : labels.address(access.address()));
    }
  }

  /** Ends a run in which no move is possible: a deadlock, or else the finale and the audit. */
  public void conclude() {
    List<Function<Labels, String>> waits = new ArrayList<>();
    for (int thread = 0; thread < threads; thread++) {
      Node node = position(thread);
      if (node.next instanceof Node.Step step) {
        String where = program.where(node.call().begin.action());
        waits.add(process.describeWait(step.access()).andThen(wait -> where + " " + wait));
      } else if (node.next instanceof Node.Begin begin) {
        waits.add(labels -> program.where(begin.action()) + " waits");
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
      okLine = program.monitor().outcome(process);
      if (checks) {
        program.monitor().audit(process);
      }
    }
    process.setConcurrent(true);
  }
}
