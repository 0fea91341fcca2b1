package dev.ptcheck.machine.concurrent;

import static dev.ptcheck.machine.Machine.NULL;
import static dev.ptcheck.machine.Order.PLAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.machine.Fault;
import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.internal.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ConcurrentProcessTest {
  private static final long MUTEX = Machine.DATA;
  private static final long COUNT = Machine.DATA + 8;

  @Test
  void aCopySharesNothingWithItsOriginal() {
    ConcurrentProcess original = ConcurrentProcess.create(8, 1, Ordering.VOLATILE);
    original.thread(0).store(COUNT, 1, PLAIN);
    original.thread(0).setThreadVariable(0, 7);

    Machine copy = original.copy().thread(0);
    assertThat(copy.fetchAdd(COUNT, 8, 1, PLAIN)).isEqualTo(1);
    assertThat(copy.threadVariable(0)).isEqualTo(7);
    copy.setThreadVariable(0, 8);
    long start = copy.sbrk(4096);

    assertThat(original.thread(0).load(COUNT, PLAIN)).isEqualTo(1);
    assertThat(original.thread(0).threadVariable(0)).isEqualTo(7);
    assertThat(original.thread(0).sbrk(0)).isEqualTo(start);
  }

  @ParameterizedTest
  @EnumSource(Ordering.class)
  void aMutexExcludesRealThreads(Ordering ordering) throws Exception {
    ConcurrentProcess process = ConcurrentProcess.create(8, 3, ordering);
    inParallel(
        process,
        machine -> {
          for (int i = 0; i < 20_000; i++) {
            machine.lock(MUTEX);
            machine.store(COUNT, machine.load(COUNT, PLAIN) + 1, PLAIN);
            machine.unlock(MUTEX);
          }
          return 0;
        });

    assertThat(process.thread(0).load(COUNT, PLAIN)).isEqualTo(60_000);
  }

  @Test
  void threadsThatMapTogetherGetDifferentPages() throws Exception {
    ConcurrentProcess process = ConcurrentProcess.create(8, 3, Ordering.AS_WRITTEN);
    List<Object> sums =
        inParallel(
            process,
            machine -> {
              long sum = 0;
              for (int i = 0; i < 500; i++) {
                sum += machine.fetchAdd(machine.mmap(NULL, 4096, true), 8, 1, PLAIN);
              }
              return sum;
            });

    assertThat(sums).containsOnly(0L);
    assertThat(process.memory().space().mapped().ranges())
        .singleElement()
        .extracting(Range::length)
        .isEqualTo(1500L * 4096);
  }

  @Test
  void anAbortUnderALockEndsTheThreadsThatWaitForIt() throws Exception {
    ConcurrentProcess process = ConcurrentProcess.create(8, 3, Ordering.VOLATILE);
    List<Object> ends =
        inParallel(
            process,
            machine -> {
              machine.lock(MUTEX);
              machine.abort("broken");
              return 0;
            });

    assertThat(ends).hasSize(3).containsOnly("abort \"broken\"");
  }

  private static List<Object> inParallel(ConcurrentProcess process, ToLongFunction<Machine> call)
      throws Exception {
    List<Callable<Object>> calls = new ArrayList<>();
    for (int i = 0; i < process.threads().size(); i++) {
      int thread = i;
      calls.add(
          () -> {
            try {
              return process.call(thread, call);
            } catch (Fault fault) {
              return fault.outcome();
            }
          });
    }
    ExecutorService pool = Executors.newCachedThreadPool();
    try {
      List<Object> results = new ArrayList<>();
      for (Future<Object> future : pool.invokeAll(calls)) {
        results.add(future.get());
      }
      return results;
    } finally {
      pool.shutdown();
    }
  }
}
