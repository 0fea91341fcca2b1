package dev.ptcheck.stress.pass;

import java.util.List;

/** How many judgements passed, failed and were skipped. One that fails is not also skipped. */
record Totals(long passed, long failed, long skipped) {
  static Totals of(List<Judgement> judgements) {
    long failed = judgements.stream().filter(Judgement::hasFailed).count();
    long skipped =
        judgements.stream().filter(each -> !each.hasFailed() && each.skipped() != null).count();
    return new Totals(judgements.size() - failed - skipped, failed, skipped);
  }

  @Override
  public String toString() {
    return passed + " passed, " + failed + " failed, " + skipped + " skipped";
  }
}
