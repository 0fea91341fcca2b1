package dev.ptcheck.allocator.internal;

import dev.ptcheck.allocator.Tunable;
import dev.ptcheck.machine.Machine;
import java.util.List;
import java.util.OptionalInt;

/** The allocator's static initialisers, and the initialisation inside its first call. */
final class Startup {
  private static final long DEFAULT_THRESHOLD = 128 * 1024;
  private static final long DEFAULT_MMAP_MAX = 65536;

  private final Sizes sizes;
  private final Arenas arenas;
  private final Globals globals;
  private final Tuning tuning;
  private final List<Variables.Setting> settings;
  private final OptionalInt checkAction;
  private final boolean countsThreads;

  Startup(Parts parts) {
    sizes = parts.sizes;
    arenas = parts.arenas;
    globals = parts.globals;
    tuning = new Tuning(parts);
    settings = Variables.settings(parts.environment);
    checkAction = Variables.checkAction(parts.environment);
    countsThreads = parts.has(Behaviour.ATTACHED_THREADS);
  }

  /** Writes every global that does not start as zero. */
  void load(Machine machine) {
    if (machine.wordBytes() != sizes.word) {
      throw new IllegalArgumentException(
          "a "
              + 8 * sizes.word
              + "-bit allocator cannot run on a "
              + 8 * machine.wordBytes()
              + "-bit machine");
    }
    arenas.next.set(machine, Arenas.MAIN, Arenas.MAIN);
    if (countsThreads) {
      arenas.attached.set(machine, Arenas.MAIN, 1);
    }
    globals.topPad.set(machine, DEFAULT_THRESHOLD);
    globals.trimThreshold.set(machine, DEFAULT_THRESHOLD);
    globals.mmapThreshold.set(machine, DEFAULT_THRESHOLD);
    globals.mmapCountLimit.set(machine, DEFAULT_MMAP_MAX);
    globals.arenaTest.set(machine, sizes.arenasFor(1));
    globals.arenaCount.set(machine, 1);
    globals.checkAction.set(machine, Integrity.PRINT_AND_ABORT);
    globals.initialized.set(machine, -1);
    globals.morecore.set(machine, Hook.SBRK.code);
    globals.mallocHook.set(machine, Hook.FIRST_CALL.code);
    globals.reallocHook.set(machine, Hook.FIRST_CALL.code);
    globals.memalignHook.set(machine, Hook.FIRST_CALL.code);
  }

  /** {@code malloc_hook_ini} and its siblings: removes these hooks and initialises. */
  void firstCall(Machine machine, Global... hooks) {
    for (Global hook : hooks) {
      hook.set(machine, Hook.NONE.code);
    }
    initialise(machine);
  }

  /** The test at the start of the calls that have no hook. */
  void ensureInitialised(Machine machine) {
    if ((int) globals.initialized.get(machine) < 0) {
      initialise(machine);
    }
  }

  /** {@code __libc_mallopt}. */
  boolean mallopt(Machine machine, Tunable parameter, int value) {
    ensureInitialised(machine);
    return tuning.set(machine, parameter, value);
  }

  /** {@code ptmalloc_init}. */
  private void initialise(Machine machine) {
    if ((int) globals.initialized.get(machine) >= 0) {
      return;
    }
    globals.initialized.set(machine, 0);
    ThreadArena.set(machine, Arenas.MAIN);
    for (Variables.Setting setting : settings) {
      mallopt(machine, setting.parameter(), setting.value());
    }
    if (checkAction.isPresent()) {
      mallopt(machine, Tunable.M_CHECK_ACTION, checkAction.getAsInt());
      if (globals.checkAction.get(machine) != 0) {
        installCheckingHooks(machine);
      }
    }
    Hook.runApplicationHook(machine, globals.initializeHook);
    globals.initialized.set(machine, 1);
  }

  /** {@code __malloc_check_init}. */
  private void installCheckingHooks(Machine machine) {
    if (globals.checkingForbidden.get(machine) != 0) {
      globals.checkingForbidden.set(machine, 0);
      return;
    }
    globals.checking.set(machine, 1);
    for (Global hook :
        List.of(globals.mallocHook, globals.freeHook, globals.reallocHook, globals.memalignHook)) {
      hook.set(machine, Hook.CHECK.code);
    }
  }
}
