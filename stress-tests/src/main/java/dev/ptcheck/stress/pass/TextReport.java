package dev.ptcheck.stress.pass;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.infra.StateCase;

/** Judgements as text: briefly for the console, and in full for a file. */
final class TextReport {
  /** A broken allocator can end in hundreds of ways. The console shows so many for each test. */
  private static final int PROBLEMS_SHOWN = 3;

  private TextReport() {}

  /** One line for each judgement, its first problems, and the totals. */
  static String summary(List<Judgement> judgements) {
    StringBuilder text = new StringBuilder();
    for (Judgement judgement : judgements) {
      text.append(headline(judgement)).append('\n');
      List<Problem> problems = judgement.problems();
      problems.stream().limit(PROBLEMS_SHOWN).forEach(problem -> text.append(indented(problem)));
      if (problems.size() > PROBLEMS_SHOWN) {
        text.append("    and ").append(problems.size() - PROBLEMS_SHOWN).append(" more\n");
      }
    }
    return text.append(Totals.of(judgements)).append('\n').toString();
  }

  /** Everything that is known of each judgement. */
  static String full(List<Judgement> judgements) {
    StringBuilder text = new StringBuilder();
    for (Judgement judgement : judgements) {
      text.append(headline(judgement)).append('\n');
      judgement.problems().forEach(problem -> text.append(indented(problem)));
      text.append(outcomes(judgement).indent(4)).append('\n');
    }
    return text.append(Totals.of(judgements)).append('\n').toString();
  }

  /** Each result with its count and reason, then the possible outcomes that did not come up. */
  static String outcomes(Judgement judgement) {
    List<String> lines = new ArrayList<>();
    judgement
        .tally()
        .counts()
        .forEach(
            (result, count) -> {
              StateCase outcome = judgement.test().outcomeOf(result);
              lines.add(String.format(Locale.ROOT, "shown %,d x %s", count, result));
              lines.add("    " + outcome.expect() + ": " + outcome.description());
            });
    Coverage coverage = judgement.coverage();
    if (coverage != null) {
      coverage.neverShown().forEach(line -> lines.add("never shown: " + line));
      coverage.beyond().forEach(line -> lines.add("beyond the explorer's set: " + line));
    }
    return String.join("\n", lines);
  }

  private static String indented(Problem problem) {
    return "    " + problem.toString().indent(8).stripLeading();
  }

  private static String headline(Judgement judgement) {
    String status =
        judgement.hasFailed() ? "FAILED" : judgement.skipped() != null ? "SKIPPED" : "ok";
    return String.format(
        Locale.ROOT,
        "%-7s %-47s %-10s %s",
        status,
        judgement.name().replaceFirst("^dev\\.ptcheck\\.stress\\.", ""),
        judgement.ordering(),
        judgement.skipped() != null ? judgement.skipped() : figures(judgement));
  }

  private static String figures(Judgement judgement) {
    String text = String.format(Locale.ROOT, "%,11d samples", judgement.tally().samples());
    Coverage coverage = judgement.coverage();
    if (coverage != null) {
      text += ", " + coverage.shown().size() + " of " + coverage.possible() + " possible outcomes";
      text += coverage.beyond().isEmpty() ? "" : " and " + coverage.beyond().size() + " beyond";
    }
    if (judgement.test().info().cases().stream().anyMatch(TextReport::isInteresting)) {
      long hits =
          judgement.tally().counts().entrySet().stream()
              .filter(entry -> isInteresting(judgement.test().outcomeOf(entry.getKey())))
              .mapToLong(entry -> entry.getValue())
              .sum();
      text += String.format(Locale.ROOT, ", %,d interesting", hits);
    }
    return text;
  }

  private static boolean isInteresting(StateCase outcome) {
    return outcome.expect() == Expect.ACCEPTABLE_INTERESTING;
  }
}
