package dev.ptcheck.checker.internal.explorer;

import dev.ptcheck.checker.Event;
import dev.ptcheck.checker.Limits;
import dev.ptcheck.checker.ViolationKind;
import dev.ptcheck.checker.internal.program.Finding;
import dev.ptcheck.checker.internal.program.Program;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides a program in up to three kinds of pass. Short bounded passes find the bugs that need few
 * preemptions, however large the state space is. The full pass tries every schedule, and only it
 * can say that there is no violation. Further bounded passes simplify what it has found.
 */
public final class Explorer {
  private static final int PROBE_PREEMPTIONS = 2;
  private static final long PROBE_STATES = 200_000;
  private static final long SHORTENING_STATES = 100_000;
  private static final long MIN_SIMPLIFYING_STATES = 2_000_000;

  private final Program program;
  private final Limits limits;
  private final Budget budget;
  private final boolean checks;
  private final Set<String> outcomes = new TreeSet<>();
  private Map<Event, Set<String>> events = Map.of();

  /** Null once memory has run out. */
  private @Nullable Simulation simulation;

  /** The kind that is being looked for; null for any. */
  private @Nullable ViolationKind wanted;

  private Exploration.@Nullable Witness found;

  /** The first violation of another kind than the wanted one. */
  private Exploration.@Nullable Witness other;

  private Exploration.@Nullable Misuse misuse;

  /** No wanted violation has fewer preemptions than this. */
  private int floor;

  private long states = 1;
  private long tableBytes;

  private Explorer(Program program, Limits limits, boolean checks, @Nullable ViolationKind wanted) {
    this.program = program;
    this.limits = limits;
    this.checks = checks;
    this.wanted = wanted;
    budget = new Budget(limits);
  }

  /** Looks for a violation: of the {@code expected} kind if there is one, and else of any. */
  public static Exploration check(
      Program program, @Nullable ViolationKind expected, Limits limits) {
    return new Explorer(program, limits, true, expected).explore();
  }

  /** Lists the outcomes of all schedules, and checks nothing. */
  public static Exploration enumerate(Program program, Limits limits) {
    return new Explorer(program, limits, false, null).explore();
  }

  private Exploration explore() {
    Search.End end;
    try {
      end = decide();
    } catch (OutOfMemoryError exhausted) {
      end = Search.End.OUT_OF_MEMORY;
    }
    simulation = null;
    Exploration.Witness witness = found != null ? found : other;
    if (witness != null) {
      witness =
          new Exploration.Witness(
              witness.kind(),
              witness.schedule(),
              witness.preemptions(),
              witness.preemptions() <= (found != null ? floor : 0));
    }
    return new Exploration(
        states,
        tableBytes,
        budget.elapsed(),
        end == Search.End.EXHAUSTED,
        reason(end),
        witness,
        outcomes,
        events,
        misuse);
  }

  private @Nullable String reason(Search.End end) {
    return switch (end) {
      case EXHAUSTED, SATISFIED -> null;
      case OUT_OF_STATES -> "reached the limit of " + limits.maxStates() + " states";
      case INTERRUPTED -> "was interrupted";
      case OUT_OF_TIME -> "ran out of time";
      case OUT_OF_MEMORY -> "ran out of memory";
    };
  }

  private Search.End decide() {
    if (!start()) {
      return Search.End.EXHAUSTED;
    }
    if (checks && found == null) {
      states = passesUpTo(PROBE_PREEMPTIONS, Math.min(PROBE_STATES, limits.maxStates()));
    }
    Search.End end = isSettled() ? Search.End.SATISFIED : searchEverything();
    if (found == null && other != null && end == Search.End.EXHAUSTED) {
      wanted = null;
      found = other;
      floor = 0;
    }
    if (found != null && !found.schedule().moves().isEmpty() && end != Search.End.OUT_OF_TIME) {
      passesUpTo(
          found.preemptions(),
          Math.min(limits.maxStates(), Math.max(MIN_SIMPLIFYING_STATES, 2 * states)));
    }
    if (program.isForeign() && simulation != null) {
      simulation.tree().confirmAll();
    }
    return end;
  }

  /** Runs the setup; false if that already ends the process. */
  private boolean start() {
    Simulation started = new Simulation(program, checks, null);
    started.start();

    simulation = started;
    events = started.events();
    record(started, () -> Schedule.EMPTY, 0);
    boolean alive = started.outcome() == null;
    started.clear();
    return alive;
  }

  /** Whether the allocator catches a misuse in every schedule takes all schedules to answer. */
  private boolean isSettled() {
    return found != null && (misuse == null || (misuse.caught() && misuse.missed()));
  }

  private Search.End searchEverything() {
    Simulation running = simulation;
    if (running == null) {
      return Search.End.OUT_OF_MEMORY;
    }
    Search search =
        new Search(
            running,
            program.threads().size(),
            Search.UNBOUNDED,
            limits.maxStates(),
            budget,
            pass -> {
              record(running, pass::schedule, pass.preemptions());
              return isSettled();
            });
    Search.End end = run(search);
    states = search.states();
    tableBytes = search.tableBytes();
    return end;
  }

  /** Raises the bound from the floor until a wanted violation shows; returns the states used. */
  private long passesUpTo(int highest, long maxStates) {
    long used = 0;
    for (int bound = floor; bound <= highest && used < maxStates && simulation != null; bound++) {
      Simulation running = simulation;
      Search search =
          new Search(
              running,
              program.threads().size(),
              bound,
              maxStates - used,
              budget,
              pass -> {
                if (record(running, pass::schedule, pass.preemptions())) {
                  pass.lookForShorter(SHORTENING_STATES);
                }
                return false;
              });
      Search.End end = run(search);
      used += search.states();
      if (end != Search.End.EXHAUSTED || (found != null && found.preemptions() <= bound)) {
        break;
      }
      floor = bound + 1;
    }
    return used;
  }

  private Search.End run(Search search) {
    Search.End end = search.run();
    if (end == Search.End.OUT_OF_MEMORY) {
      simulation = null;
    }
    return end;
  }

  /** Takes in what the last move has reported; true if that is the best witness so far. */
  private boolean record(Simulation running, Supplier<Schedule> schedule, int preemptions) {
    String outcome = running.outcome();
    if (outcome != null) {
      outcomes.add(outcome);
    }
    if (!checks) {
      return false;
    }
    program
        .monitor()
        .misuse(running.world())
        .ifPresent(
            description -> recordMisuse(description, outcome != null, running.checkHasFired()));
    for (Finding finding : running.findings()) {
      if (wanted != null && finding.kind() != wanted) {
        other =
            other != null
                ? other
                : new Exploration.Witness(finding.kind(), schedule.get(), preemptions, false);
      } else if (found == null
          || preemptions < found.preemptions()
          || (preemptions == found.preemptions()
              && schedule.get().moves().size() < found.schedule().moves().size())) {
        found = new Exploration.Witness(finding.kind(), schedule.get(), preemptions, false);
        return true;
      }
    }
    return false;
  }

  private void recordMisuse(String description, boolean ended, boolean fired) {
    Exploration.Misuse before =
        misuse != null ? misuse : new Exploration.Misuse(description, false, false);
    misuse =
        new Exploration.Misuse(
            before.description(), before.caught() || fired, before.missed() || (ended && !fired));
  }
}
