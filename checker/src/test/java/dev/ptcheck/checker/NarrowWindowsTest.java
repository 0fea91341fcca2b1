package dev.ptcheck.checker;

import static dev.ptcheck.checker.FixedAllocator.POOL;
import static dev.ptcheck.checker.junit.CheckerAssertions.assertThat;
import static dev.ptcheck.machine.Machine.DATA;
import static dev.ptcheck.machine.Order.PLAIN;
import static dev.ptcheck.machine.Order.RELEASE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.allocator.Allocator;
import dev.ptcheck.machine.Machine;
import org.junit.jupiter.api.Test;

/** Each case shows only through one dependency between steps that is not a plain word of memory. */
class NarrowWindowsTest {
  private static final long PAGE = 0x6000_0000_0000L;

  private static ScenarioBuilder scenario() {
    return Scenario.builder("case").profile("glibc-2.23").setup("m = malloc(1)");
  }

  @Test
  void eitherThreadMayAssignAVariableLast() {
    Scenario scenario =
        scenario().thread("t1", "p = malloc(8)").thread("t2", "p = malloc(16)").build();

    assertThat(Checker.outcomes(scenario.withAllocator(new FixedAllocator())).lines()).hasSize(2);
  }

  @Test
  void aConsumerMayTakeAVariableBetweenTwoAssignments() {
    Scenario scenario =
        scenario()
            .thread("t1", "p = malloc(8)", "p = malloc(16)")
            .thread("t2", "await(p)", "assert p != m+448")
            .build();

    assertThat(Checker.check(scenario.withAllocator(new FixedAllocator())))
        .hasViolation(ViolationKind.ASSERTION);
  }

  @Test
  void aStrayFreeMayHitAnotherThreadsBlockWhileThatIsLive() {
    Scenario scenario =
        scenario()
            .thread("t1", "p = malloc(8)", "store(p, 1)")
            .thread("t2", "await(p)", "free(m+448)")
            .build();

    assertThat(Checker.check(scenario.withAllocator(new FixedAllocator())).misuse())
        .get()
        .asString()
        .contains("store(p, 1)");
  }

  @Test
  void aPageMayBeReadBetweenItsMappingAndItsUnmapping() {
    Algorithm algorithm =
        Algorithm.builder("window")
            .thread("t1")
            .call("seen", machine -> machine.load(PAGE, PLAIN))
            .thread("t2")
            .run("map", machine -> machine.munmap(machine.mmap(PAGE, 4096, true), 4096))
            .build();

    assertThat(Checker.outcomes(algorithm)).areExactly("ok seen=0 |", "segfault");
  }

  @Test
  void aMutexInsideALiveBlockClobbersIt() {
    Allocator allocator =
        FixedAllocator.trimming(
            machine -> {
              machine.lock(POOL + 64);
              machine.unlock(POOL + 64);
            });

    assertThat(
            Checker.check(
                scenario().thread("t1", "malloc_trim(0)").build().withAllocator(allocator)))
        .hasViolation(ViolationKind.CLOBBER);
  }

  @Test
  void aThreadsOwnLateStoreMayHitABlockBeforeItFreesThat() {
    Allocator allocator =
        new FixedAllocator() {
          @Override
          public int trim(Machine machine, long pad) {
            machine.store(POOL + 64 * 16, 1, PLAIN);
            machine.store(DATA, 1, PLAIN);
            return 0;
          }

          @Override
          public long malloc(Machine machine, long bytes) {
            if (bytes == 16) {
              machine.awaitChange(DATA, 0);
            }
            return super.malloc(machine, bytes);
          }
        };
    Scenario scenario =
        scenario()
            .thread("t1", "p = malloc(16)")
            .thread("main", "malloc_trim(0)", "await(p)", "free(p)")
            .build();

    assertThat(Checker.check(scenario.withAllocator(allocator).withMemoryModel(MemoryModel.PSO)))
        .hasViolation(ViolationKind.CLOBBER);
  }

  @Test
  void aBufferedStoreToNoPageFaults() {
    Algorithm algorithm =
        Algorithm.builder("wild")
            .memoryModel(MemoryModel.TSO)
            .thread("t1")
            .run("store", machine -> machine.store(PAGE, 1, PLAIN))
            .build();

    assertThat(Checker.check(algorithm)).hasViolation(ViolationKind.SEGFAULT);
  }

  @Test
  void aReleaseStoreWaitsForTheStoresBeforeIt() {
    Algorithm algorithm =
        Algorithm.builder("message")
            .memoryModel(MemoryModel.PSO)
            .thread("main")
            .run(
                "send",
                machine -> {
                  machine.store(DATA, 1, PLAIN);
                  machine.store(DATA + 8, 1, RELEASE);
                })
            .thread("t1")
            .call(
                "seen",
                machine -> {
                  machine.awaitChange(DATA + 8, 0);
                  return machine.load(DATA, PLAIN);
                })
            .build();

    assertThat(Checker.outcomes(algorithm)).areExactly("ok seen=1 |");
  }

  @Test
  void handingABlockOverPublishesItsHeader() {
    Allocator allocator =
        new FixedAllocator() {
          @Override
          public long malloc(Machine machine, long bytes) {
            machine.store(super.malloc(machine, bytes) - 8, bytes, PLAIN);
            return super.malloc(machine, bytes);
          }

          @Override
          public void free(Machine machine, long pointer) {
            machine.require(machine.load(pointer - 8, PLAIN) != 0, "free");
          }
        };
    Scenario scenario =
        scenario()
            .thread("t1", "p = malloc(16)")
            .thread("t2", "await(p)", "free(p)")
            .atEnd("q = malloc(8)", "t1: free(q)")
            .build();

    assertThat(Checker.check(scenario.withAllocator(allocator).withMemoryModel(MemoryModel.TSO)))
        .isVerified();
  }
}
