package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.checker.Event;
import dev.ptcheck.checker.internal.program.Action;
import dev.ptcheck.checker.internal.program.Finding;
import dev.ptcheck.checker.internal.program.Labels;
import dev.ptcheck.checker.internal.program.Program;
import dev.ptcheck.machine.Fault;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where each thread of a simulation stands, and its next step.
 *
 * <p>Beginning an action is a step of its own. A return belongs to the call's last step, unless
 * another thread can see the result: that makes a block live as early as it can be, and so hides no
 * violation.
 *
 * <p>A position is the index of the thread's action in the high word, and in the low word the node
 * of its call, or zero if the action has not begun.
 */
final class Threads {
  private static final long NEXT_ACTION = 1L << Integer.SIZE;

  /** An action of a section, with what each of its steps would otherwise have to ask it. */
  private record Slot(Action action, CallTree.Calls calls, boolean watched, boolean publishes) {}

  private final @Nullable BiConsumer<Event, String> events;
  private final Slot[][] sections;
  private final int[] active;
  private final int firstPosition;

  private final Program program;
  private final SimulatedProcess process;
  private final Cells cells;
  private final Footprint footprint;
  private final CallTree tree;
  private final SequentialRunner sequential;
  private final @Nullable Observer observer;

  Threads(
      Program program,
      SimulatedProcess process,
      SimulatedProcess.State state,
      CallTree tree,
      @Nullable BiConsumer<Event, String> events,
      @Nullable Observer observer) {
    this.program = program;
    this.process = process;
    this.tree = tree;
    this.events = events;
    this.observer = observer;
    cells = state.cells();
    footprint = state.footprint();
    sequential = new SequentialRunner(program, process, observer);
    firstPosition = state.symmetry().allocatePerThread(cells, Symmetry.POSITION);
    sections =
        program.sections().stream()
            .map(section -> section.stream().map(this::slot).toArray(Slot[]::new))
            .toArray(Slot[][]::new);
    active =
        IntStream.range(0, sections.length).filter(thread -> sections[thread].length > 0).toArray();
  }

  private Slot slot(Action action) {
    return new Slot(action, tree.callsOf(action), action.isWatched(), action.publishes());
  }

  /** The threads that have a section. */
  int[] activeThreads() {
    return active;
  }

  long position(int thread) {
    return cells.get(firstPosition + thread);
  }

  void setPosition(int thread, long position) {
    cells.set(firstPosition + thread, position);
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
    if (node.access != null && process.system().blocks(thread, node.access)) {
      note(Event.BLOCKED, node, node.access);
      return false;
    }
    return true;
  }

  /** Takes the step at a position, and returns the next position without storing it. */
  long step(int thread, long position) {
    Slot slot = slotAt(thread, position);
    long start = position & -NEXT_ACTION;
    process.system().actAs(thread, slot.watched);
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
      process
          .system()
          .buffers()
          .flushAll(slot.action.thread()); // Handing a result over is a release.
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
              ? process.system().perform(access)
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
      return process.system().perform(access);
    }
    OptionalLong value = OptionalLong.empty();
    try {
      value = OptionalLong.of(process.system().perform(access));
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

  Function<Labels, String> describeWait(int thread, long position) {
    String where = program.where(slotAt(thread, position).action);
    Access access = (int) position == 0 ? null : tree.get((int) position).access;
    return access == null
        ? labels -> where + " waits"
        : process.system().describeWait(access).andThen(wait -> where + " " + wait);
  }
}
