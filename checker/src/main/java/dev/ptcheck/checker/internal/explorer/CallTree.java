package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.checker.NondeterminismException;
import dev.ptcheck.checker.internal.program.Action;
import dev.ptcheck.checker.internal.program.Finding;
import dev.ptcheck.checker.internal.program.Program;
import dev.ptcheck.machine.Fault;
import dev.ptcheck.machine.internal.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Memoises calls. A call is deterministic given the values that it has read, so its code runs only
 * when a step gives a value for the first time: the earlier values are replayed, and the call then
 * goes on as if alone, which adds one whole branch. After that the search just follows pointers.
 */
final class CallTree {
  /** Unwinds the running code once there is no more to learn from it. */
  private static final class Stop extends Error {
    private static final long serialVersionUID = 1L;

    Stop() {
      super(null, null, false, false);
    }
  }

  private final Program program;
  private final SimulatedProcess process;
  private final boolean recordsSites;
  private Node[] nodes = new Node[1024];
  private int size;
  private JavaState javaState = new JavaState(List.of());

  CallTree(Program program, SimulatedProcess process, boolean recordsSites) {
    this.program = program;
    this.process = process;
    this.recordsSites = recordsSites;
  }

  Node get(long number) {
    return nodes[(int) number];
  }

  /** From now on, a user's code may not change its Java fields. The setup may still fill them. */
  void freezeJavaState() {
    javaState = new JavaState(program.foreignCode());
  }

  /** Fails if an action has changed a Java field. */
  void requireJavaStateUnchanged(Action action) {
    javaState.requireUnchanged(() -> program.where(action));
  }

  /** The node at the start of a thread's section. */
  Node start(List<Action> section) {
    Node node = add(new Node.Done(), null, null, 0);
    for (int i = section.size() - 1; i >= 0; i--) {
      node = add(new Node.Begin(section.get(i), node, new HashMap<>()), null, null, 0);
    }
    return node;
  }

  /** The first node of a call. Each call has a tree of its own, so earlier calls leave no trace. */
  Node root(Node.Begin begin, long[] arguments) {
    int variables = process.variablesNumber(begin.action().thread());
    List<Long> key = new ArrayList<>(arguments.length + 1);
    key.add((long) variables);
    for (long argument : arguments) {
      key.add(argument);
    }
    Node root = begin.calls().get(key);
    if (root == null) {
      root = grow(new Node.Call(begin, arguments, variables), null, 0);
      begin.calls().put(key, root);
    }
    return root;
  }

  /** The node after a step that has just given {@code value}. */
  Node child(Node node, long value) {
    Node child = node.child(value);
    return child != null ? child : grow(node.call(), node, value);
  }

  private Node grow(Node.Call call, @Nullable Node parent, long value) {
    Rerun rerun = process.speculate(() -> new Rerun(call, parent, value, true).run());
    int first = size;
    Node node = parent;
    for (int i = 0; i < rerun.fresh.size(); i++) {
      node = add(rerun.fresh.get(i), call, node, i == 0 ? value : rerun.freshValues.get(i - 1));
    }
    if (program.isForeign()) {
      confirm(nodes[size - 1]);
    }
    return nodes[first];
  }

  private Node add(Node.Next next, Node.@Nullable Call call, @Nullable Node parent, long value) {
    if (size == nodes.length) {
      nodes = Arrays.copyOf(nodes, 2 * size);
    }
    nodes[size] = new Node(size, next, call, parent, value);
    return nodes[size++];
  }

  /** Runs every branch once more, in another order, to catch state that is kept in Java. */
  void confirmAll() {
    for (int number = size - 1; number >= 0; number--) {
      if (nodes[number].call != null && nodes[number].isLeaf()) {
        confirm(nodes[number]);
      }
    }
  }

  private void confirm(Node leaf) {
    Rerun rerun = new Rerun(leaf.call(), leaf.parent, leaf.value, false).run();
    rerun.expect(leaf.next, rerun.fresh.get(0));
  }

  /** One run of a call's code. */
  private final class Rerun extends AccessMachine {
    private final Node.Call call;
    private final boolean extendsTree;
    private final Deque<Node.Next> known = new ArrayDeque<>();
    private final Deque<Long> knownValues = new ArrayDeque<>();
    private final List<Node.Next> fresh = new ArrayList<>();
    private final List<Long> freshValues = new ArrayList<>();
    private int steps;
    private boolean stopped;

    /** Replays up to and including the step of {@code last}, which gives {@code value}. */
    Rerun(Node.Call call, @Nullable Node last, long value, boolean extendsTree) {
      super(program.wordBytes(), process.variables().get(call.variables));
      this.call = call;
      this.extendsTree = extendsTree;
      long stepValue = value;
      for (Node node = last; node != null; node = node.parent) {
        known.push(node.next);
        knownValues.push(stepValue);
        stepValue = node.value;
      }
    }

    Rerun run() {
      Node.Next end;
      try {
        long[] result = call.begin.action().call(this, call.arguments);
        end =
            new Node.Return(
                Arrays.stream(result).boxed().toList(),
                process.variables().numberOf(variables()),
                heldLocks());
      } catch (Stop | Fault | RuntimeException | AssertionError | StackOverflowError thrown) {
        end = stopped ? new Node.Done() : crash(thrown);
      }
      requireJavaStateUnchanged(call.begin.action());
      if (!stopped) {
        fresh.add(end);
      }
      if (!known.isEmpty()) {
        throw diverged(known.element(), fresh.get(0));
      }
      return this;
    }

    private Node.Crash crash(Throwable thrown) {
      return new Node.Crash(Finding.thrown(thrown, program.where(call.begin.action())));
    }

    @Override
    long perform(Access access) {
      if (stopped) {
        throw stop(); // From a finally block of the running code.
      }
      steps++;
      if (known.peek() instanceof Node.Step step && step.access().equals(access)) {
        known.pop();
        return knownValues.pop();
      }
      requireJavaStateUnchanged(call.begin.action()); // A call may put a field back before it ends.
      if (steps > program.stepLimit()) {
        fresh.add(crash(Simulation.noProgress(program.stepLimit())));
        throw stop();
      }
      fresh.add(new Node.Step(access, recordsSites ? site() : ""));
      if (!extendsTree
          || !known.isEmpty()
          || process.blocks(call.begin.action().thread(), access)) {
        throw stop();
      }
      try {
        long value = process.perform(access);
        freshValues.add(value);
        return value;
      } catch (Fault fault) {
        throw stop(); // In another state the same step may succeed, so it stays a step.
      }
    }

    private Stop stop() {
      stopped = true;
      return new Stop();
    }

    void expect(Node.Next before, Node.Next now) {
      if (!describe(before).equals(describe(now))) {
        throw diverged(before, now);
      }
    }

    private NondeterminismException diverged(Node.Next before, Node.Next now) {
      return new NondeterminismException(
          program.where(call.begin.action())
              + " read the same values twice, but went on with "
              + describe(before)
              + " and then with "
              + describe(now));
    }

    private String describe(Node.Next next) {
      if (next instanceof Node.Step step) {
        Access access = step.access();
        return access.kind().label()
            + "("
            + Words.hex(access.address())
            + ", "
            + access.operand()
            + ", "
            + access.second()
            + ", "
            + access.order()
            + ")";
      } else if (next instanceof Node.Return end) {
        return "return "
            + end.result()
            + (end.variables() == 0
                ? ""
                : ", leaving the thread variables " + process.variables().get(end.variables()));
      }
      return next instanceof Node.Crash crash
          ? String.valueOf(crash.finding().outcome())
          : "nothing";
    }
  }
}
