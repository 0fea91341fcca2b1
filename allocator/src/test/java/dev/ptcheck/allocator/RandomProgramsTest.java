package dev.ptcheck.allocator;

import static dev.ptcheck.machine.Machine.NULL;
import static dev.ptcheck.machine.Order.PLAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.internal.Range;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** On every profile, valid programs keep their data, and leave a sound heap. */
class RandomProgramsTest {
  enum Kind {
    MALLOC,
    CALLOC,
    MEMALIGN,
    REALLOC,
    FREE,
    FREE_AGAIN,
    TRIM,
    FORK,
    TUNE,
    STARVE
  }

  record Call(Kind kind, int thread, long bytes, int pick) {}

  @Provide
  Arbitrary<List<Call>> programs() {
    Arbitrary<Long> sizes =
        Arbitraries.oneOf(
            Arbitraries.longs().between(1, 130),
            Arbitraries.longs().between(1, 130),
            Arbitraries.longs().between(1, 5_000),
            Arbitraries.of(
                1_100L, 1_120L, 1_140L, 70_000L, 130_000L, 300_000L, 900_000L, 30_000_000L));
    return Combinators.combine(
            Arbitraries.of(Kind.class),
            Arbitraries.integers().between(0, 3),
            sizes,
            Arbitraries.integers().between(0, 999))
        .as(Call::new)
        .list()
        .ofMinSize(30)
        .ofMaxSize(200);
  }

  @Property(seed = "15073", tries = 70)
  void theHeapIsSoundAfterEveryCall(@ForAll("programs") List<Call> program) {
    for (Target target : Target.all()) {
      Run run = new Run(target);
      for (Call call : program) {
        run.perform(call);

        assertThat(run.heap.flaws()).as("%s after %s", target, call).isEmpty();
        run.checkBlocks();
      }
    }
  }

  /** Each live block carries a mark in its first and last byte. */
  private static final class Run {
    private final TestProcess heap;
    private final Allocator allocator;
    private final NavigableMap<Long, Long> sizes = new TreeMap<>();

    /** dlmalloc 2.8.3 loses bytes when it resizes these; {@code ReferenceTracesTest} shows that. */
    private final Set<Long> alignedMappings = new HashSet<>();

    private final boolean dlmalloc;

    Run(Target target) {
      heap = new TestProcess(target.profile(), target.environment().with("MALLOC_ARENA_MAX", "3"));
      allocator = heap.allocator;
      dlmalloc = target.profile().startsWith("dlmalloc");
      if (dlmalloc) {
        // It also mistakes a chunk that was mapped before its first segment for a bad pointer.
        allocator.free(heap.main, allocator.malloc(heap.main, 1));
      }
    }

    void perform(Call call) {
      Machine machine = heap.process.thread(call.thread());
      long old = heap.live.isEmpty() ? NULL : heap.live.get(call.pick() % heap.live.size());
      switch (call.kind()) {
        case MALLOC -> adopt(allocator.malloc(machine, call.bytes()), call.bytes());
        case CALLOC -> {
          long pointer = allocator.calloc(machine, 1, call.bytes());
          assertThat(
                  pointer == NULL
                      ? 0
                      : heap.process.memory().digest(Range.of(pointer, call.bytes())))
              .isZero();
          adopt(pointer, call.bytes());
        }
        case MEMALIGN -> {
          long alignment = 8L << (call.pick() % 11);
          long pointer = allocator.memalign(machine, alignment, call.bytes());
          assertThat(pointer % alignment).isZero();
          if (dlmalloc && pointer != NULL && call.bytes() > 200_000) {
            alignedMappings.add(pointer);
          }
          adopt(pointer, call.bytes());
        }
        case REALLOC -> {
          if (alignedMappings.contains(old)) {
            return;
          }
          long pointer = allocator.realloc(machine, old, call.bytes());
          if (pointer != NULL && old != NULL) {
            assertThat(machine.load(pointer, 1, PLAIN)).isEqualTo(mark(forget(old)));
          }
          adopt(pointer, call.bytes());
        }
        case FREE, FREE_AGAIN -> {
          forget(old);
          allocator.free(machine, old);
        }
        case TRIM -> allocator.trim(machine, call.pick());
        case FORK -> {
          allocator.beforeFork(machine);
          allocator.afterForkInParent(machine);
        }
        case TUNE ->
            allocator.mallopt(
                machine,
                List.of(
                        Tunable.M_MXFAST,
                        Tunable.M_MMAP_MAX,
                        Tunable.M_TOP_PAD,
                        Tunable.M_TRIM_THRESHOLD)
                    .get(call.pick() % 4),
                call.pick() % 3 * (call.pick() % 4 == 2 ? 8192 : 64));
        case STARVE ->
            heap.process.systemCall(
                space ->
                    space
                        .withSbrkFailing(call.pick() % 3 == 0)
                        .withMmapFailing(call.pick() % 5 == 0)
                        .returning(0));
      }
    }

    private void adopt(long pointer, long bytes) {
      if (pointer != NULL) {
        assertThat(allocator.usableSize(heap.main, pointer)).isGreaterThanOrEqualTo(bytes);
        assertThat(sizes.put(pointer, bytes)).isNull();
        heap.live.add(pointer);
        heap.main.store(pointer, 1, mark(bytes), PLAIN);
        heap.main.store(pointer + bytes - 1, 1, mark(bytes), PLAIN);
      }
    }

    private long forget(long pointer) {
      alignedMappings.remove(pointer);
      return heap.live.remove(Long.valueOf(pointer)) ? sizes.remove(pointer) : 0;
    }

    private static long mark(long bytes) {
      return bytes % 251 + 1;
    }

    void checkBlocks() {
      long end = 0;
      for (Map.Entry<Long, Long> block : sizes.entrySet()) {
        assertThat(block.getKey()).isGreaterThanOrEqualTo(end);
        end = block.getKey() + block.getValue();
        assertThat(heap.main.load(block.getKey(), 1, PLAIN)).isEqualTo(mark(block.getValue()));
        assertThat(heap.main.load(end - 1, 1, PLAIN)).isEqualTo(mark(block.getValue()));
      }
    }
  }
}
