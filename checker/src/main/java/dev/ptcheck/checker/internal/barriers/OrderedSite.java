package dev.ptcheck.checker.internal.barriers;

import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.Order;
import java.util.Locale;

/**
 * A place in the allocator's code that asks for a memory order.
 *
 * @param method the method that takes the step, as {@code Class.method}
 * @param operation the step, as counterexamples call it
 */
public record OrderedSite(String method, String operation, Order order)
    implements Comparable<OrderedSite> {
  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  /** The site of the step that the running code is asking its machine for. */
  static OrderedSite current(String operation, Order order) {
    StackWalker.StackFrame caller =
        STACK
            .walk(
                frames ->
                    frames
                        .dropWhile(frame -> !isMachine(frame))
                        .dropWhile(OrderedSite::isMachine)
                        .findFirst())
            .orElseThrow();
    String method = caller.getMethodName().replaceAll("lambda\\$|\\$\\d+", "");
    return new OrderedSite(
        caller.getDeclaringClass().getNestHost().getSimpleName() + "." + method, operation, order);
  }

  private static boolean isMachine(StackWalker.StackFrame frame) {
    return Machine.class.isAssignableFrom(frame.getDeclaringClass());
  }

  /** The order in lower case. */
  public String orderLabel() {
    return order.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public int compareTo(OrderedSite other) {
    return toString().compareTo(other.toString());
  }

  @Override
  public String toString() {
    return method + ": " + orderLabel() + " " + operation;
  }
}
