package dev.ptcheck.machine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RangeSetTest {
  @Test
  void agreesWithABitSet() {
    Random random = new Random(1);
    RangeSet set = RangeSet.EMPTY;
    BitSet bits = new BitSet();
    for (int round = 0; round < 5_000; round++) {
      int start = random.nextInt(40);
      int end = start + random.nextInt(8);
      boolean add = random.nextBoolean();
      set = add ? set.with(new Range(start, end)) : set.without(new Range(start, end));
      bits.set(start, end, add);

      List<Range> runs = new ArrayList<>();
      for (int from = bits.nextSetBit(0);
          from >= 0;
          from = bits.nextSetBit(bits.nextClearBit(from))) {
        runs.add(new Range(from, bits.nextClearBit(from)));
      }
      assertThat(set.ranges()).isEqualTo(runs);
      int probe = random.nextInt(40);
      assertThat(set.covers(probe, 3)).isEqualTo(bits.nextClearBit(probe) >= probe + 3);
      assertThat(set.overlaps(Range.of(probe, 3))).isEqualTo(!bits.get(probe, probe + 3).isEmpty());

      int size = 1 + random.nextInt(6);
      int gapEnd = 48;
      while (!bits.get(Math.max(0, gapEnd - size), gapEnd).isEmpty()) {
        gapEnd--;
      }
      assertThat(set.endOfHighestGap(size, 48)).isEqualTo(gapEnd);

      // Equal sets must be equal objects however they came about, or states would not merge.
      RangeSet direct = RangeSet.EMPTY;
      for (Range run : runs) {
        direct = direct.with(run);
      }
      assertThat(set).isEqualTo(direct).hasSameHashCodeAs(direct);
      assertThat(set.with(Range.of(50, 1))).isNotEqualTo(set);
    }
  }
}
