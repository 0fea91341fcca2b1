package dev.ptcheck.checker.internal.program;

import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.internal.AddressSpace;
import dev.ptcheck.machine.internal.PagedMemory;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** What an action's bookkeeping and a monitor may do, on whichever engine they run. */
public interface World {
  /** Reads a register. Registers start as zero, and are part of the explorer's state. */
  long get(int register);

  /** Writes a register. */
  void set(int register, long value);

  /** Memory as the acting thread sees it. */
  PagedMemory memory();

  /** Changes the address space behind the running code's back; returns the call's result. */
  long systemCall(Function<AddressSpace, AddressSpace.Change> call);

  /** Makes every trylock of these mutexes fail. Only for programs without concurrent sections. */
  void setBusyLocks(Set<Long> addresses);

  /** One of a thread's own variables, as its last finished call left it. */
  long threadVariable(int thread, int slot);

  /** All of a thread's own variables, by slot. */
  default List<Long> threadVariables(int thread) {
    return IntStream.range(0, Machine.THREAD_VARIABLES)
        .mapToObj(slot -> threadVariable(thread, slot))
        .toList();
  }

  /** Reports a violation. */
  void report(Finding finding);
}
