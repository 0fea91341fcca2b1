package dev.ptcheck.allocator.internal.inspect;

import static dev.ptcheck.allocator.internal.Chunks.IS_MMAPPED;
import static dev.ptcheck.allocator.internal.Chunks.NON_MAIN_ARENA;
import static dev.ptcheck.allocator.internal.Chunks.PREV_INUSE;
import static dev.ptcheck.machine.Machine.NULL;

import dev.ptcheck.allocator.internal.Arenas;
import dev.ptcheck.allocator.internal.Chunks;
import dev.ptcheck.allocator.internal.Field;
import dev.ptcheck.allocator.internal.Global;
import dev.ptcheck.allocator.internal.Heaps;
import dev.ptcheck.allocator.internal.Parts;
import dev.ptcheck.allocator.internal.Sizes;
import dev.ptcheck.machine.internal.Range;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Names ptmalloc's fields: {@code arena0.fastbin[0]}, {@code a.fd}, {@code narenas}. */
final class PtmallocNaming extends Naming {
  private static final List<String> HOOKS =
      List.of("NULL", "first-call", "check", "atfork", "sbrk");

  private final Parts parts;
  private final Chunks chunks;
  private final List<Long> arenas;

  /** Addresses that the run used as chunks but never handed out, such as top. */
  private final Set<Long> otherChunks = new HashSet<>();

  private final Map<Long, String> otherNames = new HashMap<>();

  PtmallocNaming(Parts parts, HeapReader heap, Sightings sightings) {
    super(sightings);
    this.parts = parts;
    chunks = parts.chunks;
    arenas = new ArrayList<>(heap.arenas());
    long firstAddress = heap.memory().space().breakArea().start();
    for (long value : sightings.values()) {
      if (value >= firstAddress && parts.sizes.isAligned(value)) {
        otherChunks.add(value);
      }
    }
    // An arena that is not on the ring yet shows by the empty bins that point into it.
    for (long value : sightings.values()) {
      long arena = parts.heaps.containing(value) + parts.heaps.headerBytes;
      if (value >= firstAddress
          && value == parts.arenas.unsorted(arena)
          && !arenas.contains(arena)) {
        arenas.add(arena);
      }
    }
  }

  @Override
  public String address(long address) {
    return parts
        .globals
        .at(address)
        .map(Global::name)
        .or(() -> arenaField(address))
        .or(() -> chunkField(address))
        .orElseGet(() -> super.address(address));
  }

  @Override
  public String lock(long address) {
    return arenas.contains(address) ? "arena" + arenas.indexOf(address) : address(address);
  }

  @Override
  public String value(long address, long value) {
    String field = address(address);
    if (field.endsWith("_hook") || field.equals("__morecore")) {
      return value >= 0 && value < HOOKS.size() ? HOOKS.get((int) value) : number(value);
    }
    if (value == NULL) {
      return field.matches(
              ".*(fd|bk|nextsize|fastbin.*|top|remainder|next|free|_list|_use|_arena|_area)")
          ? "NULL"
          : "0";
    }
    if (arenas.contains(value)) {
      return lock(value);
    }
    Optional<String> target = bin(value).or(() -> chunk(value));
    return target.orElseGet(() -> field.endsWith(".size") ? head(value) : number(value));
  }

  private static String head(long head) {
    String flags =
        ((head & PREV_INUSE) != 0 ? "P" : "")
            + ((head & IS_MMAPPED) != 0 ? "M" : "")
            + ((head & NON_MAIN_ARENA) != 0 ? "N" : "");
    return number(Chunks.sizeIn(head)) + (flags.isEmpty() ? "" : "|" + flags);
  }

  private Optional<String> bin(long value) {
    for (long arena : arenas) {
      long offset = value - parts.arenas.unsorted(arena);
      if (offset >= 0
          && value < parts.arenas.bin(arena, Sizes.BINS)
          && offset % parts.sizes.alignment == 0) {
        return Optional.of(lock(arena) + ".bin[" + (1 + offset / parts.sizes.alignment) + "]");
      }
    }
    return Optional.empty();
  }

  private Optional<String> arenaField(long address) {
    Arenas layout = parts.arenas;
    Heaps heaps = parts.heaps;
    for (long arena : arenas) {
      if (Range.of(arena, layout.bytes).contains(address)) {
        return Optional.of(lock(arena) + "." + member(arena, address));
      }
      if (arena != Arenas.MAIN && heaps.containing(address) == heaps.containing(arena)) {
        Optional<Field> field =
            fieldAt(
                heaps.containing(arena),
                address,
                heaps.owner,
                heaps.older,
                heaps.size,
                heaps.accessible);
        if (field.isPresent()) {
          return Optional.of(lock(arena) + ".heap." + field.get().name());
        }
      }
    }
    return Optional.empty();
  }

  private String member(long arena, long address) {
    Arenas layout = parts.arenas;
    int word = parts.sizes.word;
    Optional<Field> field =
        fieldAt(
            arena,
            address,
            layout.top,
            layout.lastRemainder,
            layout.next,
            layout.nextFree,
            layout.systemMem,
            layout.maxSystemMem,
            layout.attached);
    if (field.isPresent()) {
      return field.get().name();
    } else if (address < layout.fastbin(arena, 0)) {
      return address == arena ? "mutex" : "flags";
    } else if (address < layout.top.in(arena)) {
      return "fastbin[" + (address - layout.fastbin(arena, 0)) / word + "]";
    } else if (address >= layout.binmap(arena, 0)) {
      return "binmap[" + (address - layout.binmap(arena, 0)) / Integer.BYTES + "]";
    }
    long slot = (address - layout.unsorted(arena)) / word;
    return "bin[" + slot / 2 + (slot % 2 == 0 ? "].fd" : "].bk");
  }

  private static Optional<Field> fieldAt(long base, long address, Field... fields) {
    return Stream.of(fields).filter(field -> field.in(base) == address).findFirst();
  }

  private Optional<String> chunkField(long address) {
    for (Field field :
        List.of(
            chunks.head,
            chunks.forward,
            chunks.prevSize,
            chunks.backward,
            chunks.smaller,
            chunks.larger)) {
      Optional<String> chunk = chunk(address - field.offset());
      if (chunk.isPresent()) {
        return Optional.of(chunk.get() + "." + field.name());
      }
    }
    return Optional.empty();
  }

  private Optional<String> chunk(long chunk) {
    long pointer = chunks.pointerTo(chunk);
    if (blockAt(pointer) != null) {
      return Optional.of(pointer(pointer));
    }
    if (!otherChunks.contains(chunk)) {
      return Optional.empty();
    }
    return Optional.of(
        mention(
            otherNames.computeIfAbsent(chunk, unused -> "chunk" + (otherNames.size() + 1)),
            pointer));
  }
}
