package dev.ptcheck.allocator;

import static dev.ptcheck.machine.Order.PLAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.concurrent.ConcurrentProcess;
import dev.ptcheck.machine.concurrent.Ordering;
import java.util.ArrayList;
import java.util.List;

/** An allocator in a process, and the blocks that a test has taken from it. */
public final class TestProcess {
  public final Allocator allocator;
  public final ConcurrentProcess process;
  public final Machine main;
  public final List<Long> live = new ArrayList<>();

  public TestProcess(String profile, Environment environment) {
    allocator = Profile.named(profile).allocator(environment);
    process = ConcurrentProcess.create(environment.wordBytes(), 4, Ordering.AS_WRITTEN);
    main = process.thread(0);
    allocator.load(main);
  }

  public long malloc(int thread, long bytes) {
    long pointer = process.call(thread, machine -> allocator.malloc(machine, bytes));
    live.add(pointer);
    return pointer;
  }

  public void free(long pointer) {
    live.remove(Long.valueOf(pointer));
    allocator.free(main, pointer);
  }

  public List<String> flaws() {
    return HeapWalk.flaws(allocator, process, live);
  }

  public String fact(String name) {
    return HeapWalk.facts(allocator, process).get(name);
  }

  /** Overwrites a word behind the allocator's back. */
  public void set(long address, long value) {
    main.store(address, value, PLAIN);
  }

  /** Adds to the 32 bits at an address, behind the allocator's back. */
  public void add(long address, long delta) {
    main.fetchAdd(address, 4, delta, PLAIN);
  }

  /** Fails unless the heap is sound before some damage, and has a flaw that matches after it. */
  public void requireFlawFrom(Runnable damage, String pattern) {
    assertThat(flaws()).isEmpty();
    damage.run();
    assertThat(flaws()).anyMatch(flaw -> flaw.matches(pattern), pattern);
  }
}
