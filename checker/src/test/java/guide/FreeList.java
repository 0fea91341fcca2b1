package guide;

import static dev.ptcheck.machine.Machine.NULL;
import static dev.ptcheck.machine.Machine.PAGE_BYTES;
import static dev.ptcheck.machine.Order.ACQUIRE;
import static dev.ptcheck.machine.Order.RELAXED;
import static dev.ptcheck.machine.Order.RELEASE;

import dev.ptcheck.allocator.Allocator;
import dev.ptcheck.machine.Machine;
import java.util.Map;

/** A pool of equal blocks on a lock-free stack. It has the ABA bug. */
public class FreeList implements Allocator {
  static final long HEAD = Machine.DATA;
  static final int BLOCK_BYTES = 32;

  @Override
  public void load(Machine machine) {
    long pool = machine.mmap(NULL, PAGE_BYTES, true);
    for (int offset = PAGE_BYTES - BLOCK_BYTES; offset >= 0; offset -= BLOCK_BYTES) {
      free(machine, pool + offset);
    }
  }

  @Override
  public long malloc(Machine machine, long bytes) {
    while (true) {
      long head = machine.load(HEAD, ACQUIRE);
      if (head == NULL || bytes > BLOCK_BYTES) {
        return NULL;
      }
      long next = machine.load(head, RELAXED);
      if (machine.compareAndExchange(HEAD, head, next, ACQUIRE) == head) {
        return head;
      }
    }
  }

  @Override
  public void free(Machine machine, long block) {
    while (true) {
      long head = machine.load(HEAD, RELAXED);
      machine.store(block, head, RELAXED);
      if (machine.compareAndExchange(HEAD, head, block, RELEASE) == head) {
        return;
      }
    }
  }

  @Override
  public Map<Long, String> names() {
    return Map.of(HEAD, "head");
  }
}
