package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.checker.internal.program.Action;
import dev.ptcheck.checker.internal.program.Finding;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where one thread stands. Inside a call, a node stands for all the values that the call has read,
 * and an edge to a child is the value of the node's own step.
 */
final class Node {
  /** What the thread does next. */
  sealed interface Next {}

  /** It begins an action, after which it stands at {@code then}. */
  record Begin(Action action, Node then, Map<List<Long>, Node> calls) implements Next {}

  /** It takes a step; {@code site} is only known in a replay. */
  record Step(Access access, String site) implements Next {}

  /** Its call returns, leaving these thread variables and holding these locks. */
  record Return(List<Long> result, int variables, List<Long> heldLocks) implements Next {}

  /** It ends the process. */
  record Crash(Finding finding) implements Next {}

  /** Nothing: its section has ended. */
  record Done() implements Next {}

  /** One call: an action with its arguments, on a thread whose variables had this number. */
  static final class Call {
    final Begin begin;
    final long[] arguments;
    final int variables;

    Call(Begin begin, long[] arguments, int variables) {
      this.begin = begin;
      this.arguments = arguments;
      this.variables = variables;
    }
  }

  /** What a cell holds while a thread stands here. */
  final int number;

  final Next next;

  /** The call that this node is inside; null between actions. */
  final @Nullable Call call;

  final @Nullable Node parent;

  /** The value of the parent's step that leads here. */
  final long value;

  /** Whether the one {@code Event} that this step can have has been recorded. */
  boolean eventNoted;

  private @Nullable Node firstChild;
  private final @Nullable Node sibling;

  Node(int number, Next next, @Nullable Call call, @Nullable Node parent, long value) {
    this.number = number;
    this.next = next;
    this.call = call;
    this.parent = parent;
    this.value = value;
    sibling = parent == null ? null : parent.firstChild;
    if (parent != null) {
      parent.firstChild = this;
    }
  }

  /** The node that follows when this one's step gives {@code stepValue}, if it is known yet. */
  @Nullable Node child(long stepValue) {
    Node child = firstChild;
    while (child != null && child.value != stepValue) {
      child = child.sibling;
    }
    return child;
  }

  boolean isLeaf() {
    return firstChild == null;
  }

  /** The call of a node that is known to be inside one. */
  Call call() {
    return Objects.requireNonNull(call);
  }
}
