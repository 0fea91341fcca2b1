package dev.ptcheck.checker.internal.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ptcheck.checker.ViolationKind;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Complaints that differ only in names and numbers have one cause, and no others do. */
class CauseTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | t1 in free(fast1) touches 0x10, which is not mapped | t2 in free(b1) touches 0x28, which is not mapped
          false | t1 in free(a1) touches 0x10, which is not mapped    | t1 in a1 = malloc(24) touches 0x10, which is not mapped
          true  | n_mmaps is 1, but there are 0 mapped chunks         | mmapped_mem is -4096, but there are 0 bytes
          true  | the free list does not end: arena0 -> ...           | the free list does not end: arena1 -> arena2 -> ...
          true  | chunk 0x20 is live as small and in arena0.bin[1]    | chunk 0x40 is live as own_t2 and in arena1.bin[26]
          false | t1 in free(a1) aborts with "double free (top)"      | t1 in free(a1) aborts with "double free (out)"
          false | t1 in free(a1) aborts with "free(): bad size 2"     | t1 in free(a1) aborts with "free(): bad size 3"
          false | the block is too small                              | the block is too large
          """)
  void twoComplaintsShareACauseOrNot(boolean shared, String one, String other) {
    assertThat(Cause.of(ViolationKind.ABORT, one).equals(Cause.of(ViolationKind.ABORT, other)))
        .isEqualTo(shared);
  }
}
