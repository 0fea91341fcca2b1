package dev.ptcheck.checker.internal.report;

import dev.ptcheck.checker.ScenarioException;
import dev.ptcheck.checker.Violation;
import dev.ptcheck.checker.ViolationKind;
import dev.ptcheck.checker.internal.explorer.Schedule;
import dev.ptcheck.checker.internal.explorer.Simulation;
import dev.ptcheck.checker.internal.program.Finding;
import dev.ptcheck.checker.internal.program.Labels;
import dev.ptcheck.checker.internal.program.Program;
import dev.ptcheck.machine.internal.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One schedule, run on a fresh process and put into words. */
public final class Replay {
  private final Program program;
  private final @Nullable ViolationKind wanted;
  private final Journal journal = new Journal();
  private final Simulation simulation;
  private final List<Integer> moves = new ArrayList<>();
  private int running = -1;
  private int preemptions;
  private int addedMoves;

  /** For each finding of the simulation, how far the run had come. */
  private final List<Progress> progress = new ArrayList<>();

  private record Progress(int entries, int moves, int preemptions, boolean inCall) {}

  private Replay(Program program, @Nullable ViolationKind wanted) {
    this.program = program;
    this.wanted = wanted;
    simulation = new Simulation(program, true, journal);
  }

  /**
   * Runs a schedule. If that ends before any violation, the threads go on without preemption.
   *
   * @param wanted the kind to explain if the run has several; null for the first
   * @throws ScenarioException if the schedule does not fit the program
   */
  public static Replay run(Program program, Schedule schedule, @Nullable ViolationKind wanted) {
    Replay replay = new Replay(program, wanted);
    replay.simulation.start();
    replay.noteFindings(true);
    schedule.moves().forEach(replay::follow);
    replay.finish();
    return replay;
  }

  private void follow(int move) {
    if (simulation.outcome() != null
        || move >= simulation.moveLimit()
        || !simulation.canMove(move)) {
      int threads = program.threads().size();
      String thread = program.threads().get(move % threads);
      String why =
          move < threads
              ? thread + " is waiting or has finished"
              : thread + " has no such store to flush";
      throw new ScenarioException(
          "the schedule does not fit this scenario: at step "
              + (moves.size() + 1)
              + ", "
              + (simulation.outcome() != null ? "the process has ended" : why));
    }
    if (move < program.threads().size()) {
      preemptions += running >= 0 && running != move && simulation.canMove(running) ? 1 : 0;
      running = move;
    }
    moves.add(move);
    journal.nextMove();
    simulation.move(move);
    noteFindings(true);
  }

  private void finish() {
    while (simulation.outcome() == null && indexOf(wanted) < 0) {
      OptionalInt next =
          IntStream.concat(
                  IntStream.of(Math.max(running, 0)), IntStream.range(0, simulation.moveLimit()))
              .filter(simulation::canMove)
              .findFirst();
      if (next.isPresent()) {
        addedMoves++;
        follow(next.getAsInt());
      } else {
        simulation.conclude();
        noteFindings(false);
      }
    }
  }

  private void noteFindings(boolean inMove) {
    while (progress.size() < simulation.findings().size()) {
      Finding finding = simulation.findings().get(progress.size());
      boolean crashed = finding.outcome() != null && finding.kind() != ViolationKind.DEADLOCK;
      progress.add(
          new Progress(journal.entries().size(), moves.size(), preemptions, inMove || crashed));
    }
  }

  private int indexOf(@Nullable ViolationKind kind) {
    List<Finding> findings = simulation.findings();
    return IntStream.range(0, findings.size())
        .filter(i -> kind == null || findings.get(i).kind() == kind)
        .findFirst()
        .orElse(-1);
  }

  /** The violation to explain: the first of the wanted kind, or else the first. */
  public Optional<Violation> violation(boolean allSteps) {
    int index = indexOf(wanted) >= 0 ? indexOf(wanted) : indexOf(null);
    if (index < 0) {
      return Optional.empty();
    }
    Finding finding = simulation.findings().get(index);
    Progress then = progress.get(index);
    Labels labels = labels();
    String message = finding.message().apply(labels);
    String schedule = new Schedule(moves.subList(0, then.moves())).format(program.threads());
    return Optional.of(
        new Violation(
            finding.kind(),
            message,
            schedule,
            then.preemptions(),
            tell(labels, then.entries(), then.inCall(), allSteps)));
  }

  /** The whole run as text. */
  public String story(boolean allSteps) {
    return tell(labels(), journal.entries().size(), false, allSteps);
  }

  private Labels labels() {
    return program.monitor().labels(simulation.world(), journal.values());
  }

  private String tell(Labels labels, int count, boolean endsInCall, boolean allSteps) {
    List<Entry> entries = journal.entries().subList(0, count);
    List<String> lines =
        Story.tell(
            allSteps ? entries : Highlights.of(entries, endsInCall),
            program.threads(),
            labels,
            allSteps);
    String text = String.join("\n", lines);
    Set<String> words =
        Set.copyOf(Arrays.asList(text.split("[\\s,:\\[]+|\\.(?=(fd|bk|size|prev_size))")));
    String legend =
        labels.legend().entrySet().stream()
            .filter(name -> words.contains(name.getKey()))
            .limit(allSteps ? Long.MAX_VALUE : 12)
            .map(name -> name.getKey() + " = " + Words.hex(name.getValue()))
            .collect(Collectors.joining(", "));
    return (text + (legend.isEmpty() ? "" : "\nblocks: " + legend)).stripTrailing();
  }

  /** The run's outcome line, if it has reached an end. */
  public Optional<String> outcome() {
    return Optional.ofNullable(simulation.outcome());
  }

  /** How the program itself has broken the rules, if it has. */
  public Optional<String> misuse() {
    return program.monitor().misuse(simulation.world());
  }

  /** How many moves were made. */
  public int moves() {
    return moves.size();
  }

  /** How many of them were added after the schedule's end. */
  public int addedMoves() {
    return addedMoves;
  }
}
