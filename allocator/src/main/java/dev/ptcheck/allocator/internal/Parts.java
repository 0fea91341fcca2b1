package dev.ptcheck.allocator.internal;

import dev.ptcheck.allocator.Environment;
import java.util.Set;

/**
 * The pieces of one allocator, wired together. Each takes what it needs from the pieces that stand
 * before it in the constructor, so they form no cycle.
 */
public final class Parts {
  private final Set<Behaviour> behaviours;

  public final Environment environment;
  public final Sizes sizes;
  public final Chunks chunks;
  public final Arenas arenas;
  public final Globals globals;
  public final Heaps heaps;
  public final Fastbins fastbins;
  public final Links links;
  public final ThreadCache cache;
  final Hooks hooks;
  final FastLimit fastLimit;
  final Integrity integrity;
  final Contents contents;
  final Break brk;
  final Bins bins;
  final Consolidation consolidation;
  final MappedChunks mapped;
  final Trimming trimming;
  final ArenaFree arenaFree;
  final ArenaMalloc arenaMalloc;
  final ArenaRealloc arenaRealloc;
  final ArenaMemalign arenaMemalign;
  final ArenaFreeList freeList;
  final ArenaPolicy arenaPolicy;
  final GuardBytes guards;
  final CheckedCalls checked;

  /**
   * Builds the allocator that has these behaviours.
   *
   * @throws IllegalArgumentException if it has no model in that environment
   */
  public Parts(Set<Behaviour> behaviours, Environment environment) {
    this.behaviours = Set.copyOf(behaviours);
    this.environment = environment;
    Release.requireModel(behaviours, Byte.SIZE * environment.wordBytes());
    sizes = new Sizes(environment.wordBytes(), has(Behaviour.PTRDIFF_LIMIT));
    chunks = new Chunks(sizes);
    arenas = new Arenas(sizes, behaviours);
    globals = new Globals(sizes.word, has(Behaviour.TUNABLES));
    hooks = new Hooks(this);
    heaps = new Heaps(this);
    integrity = new Integrity(this);
    contents = new Contents(this);
    brk = new Break(this);
    fastLimit = new FastLimit(this);
    links = new Links(this);
    cache = new ThreadCache(this);
    fastbins = new Fastbins(this);
    bins = new Bins(this);
    consolidation = new Consolidation(this);
    mapped = new MappedChunks(this);
    trimming = new Trimming(this);
    arenaFree = new ArenaFree(this);
    arenaMalloc = new ArenaMalloc(this);
    arenaRealloc = new ArenaRealloc(this);
    arenaMemalign = new ArenaMemalign(this);
    freeList = new ArenaFreeList(this);
    arenaPolicy =
        has(Behaviour.RING_SELECTION) ? new RingSelection(this) : new ArenaSelection(this);
    guards = new GuardBytes(this);
    checked = new CheckedCalls(this);
  }

  /** Whether the allocator has a behaviour. */
  public boolean has(Behaviour behaviour) {
    return behaviours.contains(behaviour);
  }
}
