package dev.ptcheck.checker.junit;

import dev.ptcheck.checker.Event;
import dev.ptcheck.checker.Outcome;
import dev.ptcheck.checker.Outcomes;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.assertj.core.api.AbstractAssert;

/**
 * Assertions on {@link Outcomes}. One about all schedules fails if the search was incomplete. One
 * about some schedule needs only to have seen it.
 */
public final class OutcomesAssert extends AbstractAssert<OutcomesAssert, Outcomes> {
  private static final int MAX_LISTED = 20;

  OutcomesAssert(Outcomes actual) {
    super(actual, OutcomesAssert.class);
  }

  /** Every schedule was tried. */
  public OutcomesAssert isComplete() {
    if (!outcomes().isComplete()) {
      failWithMessage(
          "Expected every schedule to be tried, but after %d states the search %s",
          actual.states(),
          actual.cutShort().orElse("stopped at a violation; Checker.outcomes goes on past it"));
    }
    return this;
  }

  /** These are the outcome lines of all schedules, in any order. */
  public OutcomesAssert areExactly(String... lines) {
    isComplete();
    Set<String> missing = new TreeSet<>(List.of(lines));
    Set<String> surplus = new TreeSet<>(actual.lines());
    surplus.removeAll(missing);
    actual.lines().forEach(missing::remove);
    if (!missing.isEmpty() || !surplus.isEmpty()) {
      failWithMessage(
          "The outcomes differ.%nExpected, but in no schedule:%s%nNot expected:%s",
          list(missing), list(surplus));
    }
    return this;
  }

  /** Every schedule reaches its end, with an outcome that meets the condition. */
  public OutcomesAssert always(String description, Predicate<Outcome> condition) {
    isComplete();
    List<Outcome> failing =
        actual.all().stream()
            .filter(outcome -> !outcome.isOk() || !condition.test(outcome))
            .toList();
    if (!failing.isEmpty()) {
      failWithMessage(
          "Expected that always %s, but these outcomes are possible:%s",
          description, list(failing));
    }
    return this;
  }

  /** Some schedule reaches its end, with an outcome that meets the condition. */
  public OutcomesAssert sometimes(String description, Predicate<Outcome> condition) {
    if (outcomes().all().stream().noneMatch(outcome -> outcome.isOk() && condition.test(outcome))) {
      failWithMessage(
          "Expected that sometimes %s, but the outcomes %s are:%s",
          description, scope(), list(actual.lines()));
    }
    return this;
  }

  /** Some schedule has this outcome line, such as {@code segfault}. */
  public OutcomesAssert include(String line) {
    if (!outcomes().lines().contains(line)) {
      failWithMessage(
          "Expected the outcome %s, but the outcomes %s are:%s",
          line, scope(), list(actual.lines()));
    }
    return this;
  }

  /** Some schedule has this event, at any field or mutex. */
  public OutcomesAssert sometimes(Event event) {
    if (outcomes().places(event).isEmpty()) {
      failWithMessage(
          "Expected %s in some schedule, but it is not among the events %s", event, scope());
    }
    return this;
  }

  /** Some schedule has this event at this field or mutex, such as {@code arena0.fastbin[0]}. */
  public OutcomesAssert sometimes(Event event, String place) {
    if (!outcomes().places(event).contains(place)) {
      failWithMessage(
          "Expected %s at %s in some schedule, but its places %s are:%s",
          event, place, scope(), list(actual.places(event)));
    }
    return this;
  }

  private Outcomes outcomes() {
    isNotNull();
    return actual;
  }

  private String scope() {
    return actual.isComplete() ? "of all schedules" : "of the schedules that were tried";
  }

  private static String list(Collection<?> items) {
    String listed =
        items.stream().limit(MAX_LISTED).map(item -> "\n  " + item).collect(Collectors.joining());
    return items.isEmpty()
        ? " none"
        : listed
            + (items.size() > MAX_LISTED ? "\n  and " + (items.size() - MAX_LISTED) + " more" : "");
  }
}
