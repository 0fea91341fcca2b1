package dev.ptcheck.checker.internal.harness;

import dev.ptcheck.checker.internal.program.Labels;
import dev.ptcheck.machine.internal.Words;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Labels that look at the program's blocks only if a name needs them. A trace asks for labels after
 * each statement, and names little but the allocator's own locks and fields. Use them before the
 * state changes.
 */
final class LazyLabels implements Labels {
  private final Labels withoutBlocks;
  private final Supplier<Labels> source;
  private @Nullable Labels withBlocks;

  LazyLabels(Labels withoutBlocks, Supplier<Labels> withBlocks) {
    this.withoutBlocks = withoutBlocks;
    source = withBlocks;
  }

  private Labels withBlocks() {
    if (withBlocks == null) {
      withBlocks = source.get();
    }
    return withBlocks;
  }

  @Override
  public String address(long address) {
    String name = withoutBlocks.address(address);
    return name.equals(Words.hex(address)) ? withBlocks().address(address) : name;
  }

  @Override
  public String lock(long address) {
    String name = withoutBlocks.lock(address);
    return name.equals(Words.hex(address)) ? withBlocks().lock(address) : name;
  }

  @Override
  public String value(long address, long value) {
    return withBlocks().value(address, value);
  }

  @Override
  public String pointer(long pointer) {
    return withBlocks().pointer(pointer);
  }

  @Override
  public Map<String, Long> legend() {
    return withBlocks().legend();
  }
}
