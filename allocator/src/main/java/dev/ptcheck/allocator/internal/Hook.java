package dev.ptcheck.allocator.internal;

import static dev.ptcheck.machine.Machine.NULL;
import static dev.ptcheck.machine.Order.RELAXED;

import dev.ptcheck.machine.Fault;
import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.internal.Accessor;

/** What a hook variable can point to. Memory holds the {@link #code} in place of a function. */
@Accessor
enum Hook {
  /** A null pointer: no hook. */
  NONE(0),
  /** {@code malloc_hook_ini} and its siblings: initialise, then start over. */
  FIRST_CALL(1),
  /** {@code malloc_check} and its siblings. */
  CHECK(2),
  /** {@code malloc_atfork} or {@code free_atfork}. */
  FORK(3),
  /** {@code __default_morecore}. */
  SBRK(4);

  final long code;

  Hook(long code) {
    this.code = code;
  }

  /** Reads a hook variable. Any other value is a wild function pointer, and calling it faults. */
  static Hook read(Machine machine, Global variable) {
    long code = machine.load(variable.address(), RELAXED);
    if (code == NONE.code) {
      return NONE;
    }
    for (Hook hook : values()) {
      if (hook.code == code) {
        return hook;
      }
    }
    throw Fault.segfault(code);
  }

  /** Calls a hook that only an application could set, and so must be null. */
  static void runApplicationHook(Machine machine, Global variable) {
    long function = machine.load(variable.address(), RELAXED);
    if (function != NULL) {
      throw Fault.segfault(function);
    }
  }
}
