package dev.ptcheck.allocator;

import dev.ptcheck.allocator.internal.ThreadArena;
import dev.ptcheck.allocator.internal.inspect.Census;
import dev.ptcheck.machine.concurrent.ConcurrentProcess;
import dev.ptcheck.machine.internal.Words;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Checks an allocator's state in a process on real threads, once no call is under way. */
public final class HeapWalk {
  private HeapWalk() {}

  /**
   * Applies the {@code heap}, {@code arenas} and {@code counters} checks.
   *
   * @param live every block that has been allocated and not freed
   * @return one line for each check that fails, as {@code KIND: MESSAGE}
   */
  public static List<String> flaws(
      Allocator allocator, ConcurrentProcess process, Collection<Long> live) {
    List<Census.Block> blocks =
        live.stream().map(pointer -> new Census.Block(Words.hex(pointer), pointer, 1)).toList();
    List<Long> arenas =
        process.threads().stream().map(thread -> thread.threadVariable(ThreadArena.SLOT)).toList();
    return allocator.inspector().audit(process.memory(), new Census(blocks, arenas, 0, 0)).stream()
        .map(flaw -> flaw.area().name().toLowerCase(Locale.ROOT) + ": " + flaw.message())
        .toList();
  }

  /** The facts that an {@code ok} outcome would have now, such as {@code narenas}, by name. */
  public static Map<String, String> facts(Allocator allocator, ConcurrentProcess process) {
    Map<String, String> facts = new LinkedHashMap<>();
    for (String fact : allocator.inspector().facts(process.memory())) {
      facts.put(fact.substring(0, fact.indexOf('=')), fact.substring(fact.indexOf('=') + 1));
    }
    return facts;
  }
}
