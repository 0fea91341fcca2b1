package dev.ptcheck.lincheck;

import static dev.ptcheck.lincheck.LincheckFailures.INVALID_RESULTS;
import static dev.ptcheck.lincheck.LincheckFailures.assertFailure;
import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.ptcheck.machine.Machine;
import java.util.function.ToLongFunction;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Options;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The fastbin is a linearizable stack, as long as only the holder of the lock takes from it. */
class FastbinTest {
  /** The same code, but any thread may take chunks at any time. */
  public static final class WithoutTheLock extends FastbinOperations {
    @Override
    long asOwner(int thread, ToLongFunction<Machine> call) {
      return anyone(thread, call);
    }
  }

  @Test
  void isALinearizableStack() {
    Sometimes.require(
        () -> modelChecking().check(FastbinOperations.class), FastbinOperations.OVERTAKEN);
  }

  @Test
  void isALinearizableStackOnThreeThreads() {
    Sometimes.require(
        () -> ignoringHands(shaped(Bounds.modelChecking(5, 200), 3, 2)).check(FastbinOperations.class),
        FastbinOperations.OVERTAKEN);
  }

  @Tag("stress")
  @Test
  void isALinearizableStackUnderStress() {
    shaped(Bounds.stress(10, 200), 2, 5).check(FastbinOperations.class);
  }

  @Test
  void isNoStackWithoutTheLock() {
    assertFailure(modelChecking(), WithoutTheLock.class, "Validation function walkHeap has failed")
        .contains("AssertionError: heap: ");
  }

  private static ModelCheckingOptions modelChecking() {
    return ignoringHands(shaped(Bounds.modelChecking(15, 100), 2, 4));
  }

  private static ModelCheckingOptions ignoringHands(ModelCheckingOptions options) {
    return options.addGuarantee(
        forClasses(FastbinOperations.Hands.class.getCanonicalName()).allMethods().ignore());
  }

  private static <T extends Options<T, ?>> T shaped(T options, int threads, int callsOfEach) {
    return options
        .threads(threads)
        .actorsBefore(0)
        .actorsPerThread(callsOfEach)
        .actorsAfter(2)
        .sequentialSpecification(FastbinOperations.Specification.class);
  }
}
