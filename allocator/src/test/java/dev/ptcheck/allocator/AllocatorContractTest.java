package dev.ptcheck.allocator;

import static dev.ptcheck.machine.Machine.NULL;
import static dev.ptcheck.machine.Order.PLAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.machine.Machine;
import dev.ptcheck.machine.internal.Range;
import dev.ptcheck.machine.internal.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What every profile promises, with each of its word sizes. Each test must leave a sound heap. */
@ParameterizedClass(name = "{0}")
@MethodSource("dev.ptcheck.allocator.Target#all")
class AllocatorContractTest {
  private static final long MAPPED = 1 << 20;
  private static final List<Long> SIZES = List.of(0L, 1L, 24L, 25L, 240L, 1_000L, 70_000L, MAPPED);

  private final TestProcess heap;
  private final Allocator allocator;
  private final Machine main;
  private final long maxSize;

  AllocatorContractTest(Target target) {
    heap = target.start();
    allocator = heap.allocator;
    main = heap.main;
    maxSize = Words.mask(main.wordBytes());
    heap.malloc(0, 272);
  }

  @AfterEach
  void theHeapIsSound() {
    assertThat(heap.flaws()).isEmpty();
  }

  private long keep(long pointer) {
    assertThat(pointer).isNotEqualTo(NULL);
    heap.live.add(pointer);
    return pointer;
  }

  private long realloc(long pointer, long bytes) {
    heap.live.remove(Long.valueOf(pointer));
    return keep(allocator.realloc(main, pointer, bytes));
  }

  private long digest(long pointer, long bytes) {
    return heap.process.memory().digest(Range.of(pointer, bytes));
  }

  private void starve(boolean starving) {
    heap.process.systemCall(
        space -> space.withSbrkFailing(starving).withMmapFailing(starving).returning(0));
  }

  @Test
  void blocksAreAlignedAndTheirUsableBytesAreTheirOwn() {
    Map<Long, Long> digests = new HashMap<>();
    for (long bytes : SIZES) {
      long pointer = heap.malloc(digests.size() % 3, bytes);
      long usable = allocator.usableSize(main, pointer);
      assertThat(pointer % allocator.alignment(main.wordBytes())).isZero();
      assertThat(usable).isGreaterThanOrEqualTo(Math.max(1, bytes));
      main.fill(pointer, usable, 1 + digests.size());
      assertThat(digests.put(pointer, digest(pointer, usable))).isNull();
    }

    digests.forEach(
        (pointer, digest) ->
            assertThat(digest(pointer, allocator.usableSize(main, pointer))).isEqualTo(digest));
  }

  @Test
  void nullIsNoBlock() {
    allocator.free(main, NULL);

    assertThat(allocator.usableSize(main, NULL)).isZero();
    assertThat(allocator.usableSize(main, realloc(NULL, 100))).isGreaterThanOrEqualTo(100);
  }

  @Test
  void aFreedBlockIsUsedAgain() {
    long first = heap.malloc(0, 24);
    heap.malloc(0, 24);
    heap.free(first);

    assertThat(heap.malloc(0, 24)).isEqualTo(first);
  }

  @Test
  void callocClearsWhatWasUsedBefore() {
    long dirty = heap.malloc(0, 5_000);
    heap.malloc(0, 24);
    main.fill(dirty, 5_000, 0xff);
    heap.free(dirty);

    assertThat(keep(allocator.calloc(main, 50, 100))).isEqualTo(dirty);
    assertThat(digest(dirty, 5_000)).isZero();
  }

  @Test
  void reallocKeepsTheContentsAsItGrowsAndShrinks() {
    long pointer = heap.malloc(0, 40);
    main.fill(pointer, 40, 0x5a);
    long contents = digest(pointer, 40);

    for (long bytes : List.of(48L, 3_000L, MAPPED, 3 * MAPPED, MAPPED, 40L)) {
      heap.malloc(0, 24);
      pointer = realloc(pointer, bytes);
      assertThat(digest(pointer, 40)).isEqualTo(contents);
      assertThat(allocator.usableSize(main, pointer)).isGreaterThanOrEqualTo(bytes);
    }
  }

  @Test
  void memalignAligns() {
    for (long alignment = 1; alignment <= 1 << 16; alignment *= 4) {
      for (long bytes : List.of(1L, 500L, MAPPED)) {
        long pointer = keep(allocator.memalign(main, alignment, bytes));
        assertThat(pointer % alignment).isZero();
        assertThat(allocator.usableSize(main, pointer)).isGreaterThanOrEqualTo(bytes);
      }
    }
  }

  @Test
  void impossibleRequestsFailAndChangeNoBlock() {
    long pointer = heap.malloc(0, 40);
    main.store(pointer, 7, PLAIN);

    assertThat(allocator.malloc(main, maxSize)).isEqualTo(NULL);
    assertThat(allocator.calloc(main, (maxSize >>> 1) + 2, 2)).isEqualTo(NULL);
    assertThat(allocator.realloc(main, pointer, maxSize)).isEqualTo(NULL);
    assertThat(main.load(pointer, PLAIN)).isEqualTo(7);
  }

  @Test
  void itRecoversWhenTheSystemHasMemoryAgain() {
    starve(true);
    assertThat(allocator.malloc(main, 4 * MAPPED)).isEqualTo(NULL);
    starve(false);

    keep(allocator.malloc(main, 4 * MAPPED));
  }

  @Test
  void aLargeBlockHasAMappingUntilItIsFreed() {
    long pointer = heap.malloc(0, MAPPED);
    assertThat(allocator.mallinfo(main).hblkhd()).isGreaterThan(MAPPED);

    heap.free(pointer);

    assertThat(heap.fact("mmapped_mem")).isEqualTo("0");
    assertThat(heap.process.memory().space().mapped().ranges()).isEmpty();
  }

  @Test
  void trimLowersTheBreak() {
    assertThat(allocator.mallopt(main, Tunable.M_MMAP_THRESHOLD, 400_000)).isEqualTo(1);
    assertThat(allocator.mallopt(main, Tunable.M_TRIM_THRESHOLD, 4_000_000)).isEqualTo(1);
    heap.free(heap.malloc(0, 300_000));
    long before = main.sbrk(0);

    assertThat(allocator.trim(main, 0)).isEqualTo(1);
    assertThat(main.sbrk(0)).isLessThan(before - 290_000);
  }

  @Test
  void theStatisticsFollowTheBlocksAndAgree() {
    long before = allocator.mallinfo(main).uordblks();
    heap.malloc(0, 5_000);
    Mallinfo info = allocator.mallinfo(main);

    assertThat(info.uordblks() - before).isBetween(5_000L, 5_032L);
    assertThat(info.uordblks() + info.fordblks()).isEqualTo(info.arena());
    assertThat(allocator.stats(main).total())
        .isEqualTo(new MallocStats.Usage(info.arena(), info.uordblks()));
  }

  @Test
  void aBlockOutlivesItsThreadAndAFork() {
    long pointer = heap.malloc(1, 100);
    main.store(pointer, 7, PLAIN);
    allocator.threadExit(heap.process.thread(1));
    allocator.beforeFork(main);
    allocator.afterForkInParent(main);

    assertThat(heap.malloc(2, 100)).isNotIn(NULL, pointer);
    assertThat(main.load(pointer, PLAIN)).isEqualTo(7);
    heap.free(pointer);
  }
}
