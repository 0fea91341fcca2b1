package dev.ptcheck.checker.lincheck;

import dev.ptcheck.checker.Subject;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.StressOptions;

/**
 * Runs a scenario or an algorithm under Lincheck, until a run has a violation of any kind or the
 * bound is reached. That can find a violation, but never proves that there is none.
 *
 * <pre>{@code
 * UnderLincheck.modelCheck(Scenario.load("my.scn"), 2_000).requireNoViolation();
 * }</pre>
 *
 * <p>Runs are sequentially consistent, whatever the subject's memory model. Bad input is a {@link
 * dev.ptcheck.checker.ScenarioException}. Whatever else keeps a run from being judged, such as
 * Lincheck's timeout, is an {@link IllegalStateException} and never a result.
 */
public final class UnderLincheck {
  private UnderLincheck() {}

  /**
   * Lets Lincheck's model checker try up to so many schedules, those with fewer switches first. It
   * tries the same ones each time.
   */
  public static LincheckResult modelCheck(Subject subject, int schedules) {
    return new Session(subject, schedules).run(SwitchPoints.ofSubject());
  }

  /** Lets Lincheck's stress mode do so many runs, under whichever schedules the hardware gives. */
  public static LincheckResult stress(Subject subject, int runs) {
    return new Session(subject, runs).run(new StressOptions());
  }

  /**
   * Fresh options for a Lincheck test of your own whose operations run on a {@link
   * dev.ptcheck.machine.concurrent.ConcurrentProcess}. With them, Lincheck can switch threads
   * before each step of a machine and nowhere inside one, and does not take a loop over bins for a
   * wait.
   */
  public static ModelCheckingOptions modelCheckingOptions() {
    return SwitchPoints.ofMachine();
  }
}
