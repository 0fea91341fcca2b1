package dev.ptcheck.checker.internal.explorer;

import static dev.ptcheck.machine.Order.RELEASE;
import static dev.ptcheck.machine.Order.SEQ_CST;

import dev.ptcheck.checker.MemoryModel;
import dev.ptcheck.checker.ViolationKind;
import dev.ptcheck.checker.internal.program.Finding;
import dev.ptcheck.checker.internal.program.Labels;
import dev.ptcheck.checker.internal.program.Program;
import dev.ptcheck.checker.internal.program.World;
import dev.ptcheck.machine.Fault;
import dev.ptcheck.machine.Order;
import dev.ptcheck.machine.internal.AddressSpace;
import dev.ptcheck.machine.internal.PagedMemory;
import dev.ptcheck.machine.internal.Range;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The explorer's process: what each {@link Access} does to the state, under one memory model. */
final class SimulatedProcess implements World {
  /** What holds a simulation's state and watches its use. */
  record State(Cells cells, Footprint footprint, Symmetry symmetry, Numbering numbering) {}

  private final Program program;
  private final Cells cells;
  private final Footprint footprint;
  private final Owners owners;
  private final boolean forgets;
  private final boolean guesses;
  private final CellMemory memory;
  private final StoreBuffers buffers;
  private final PagedMemory threadView = new ThreadView();
  private final Interned<List<Long>> variables;
  private final int firstRegister;
  private final int firstVariables;
  private final int warnedCell;
  private final List<Finding> findings = new ArrayList<>();
  private @Nullable String fatalOutcome;
  private Set<Long> busyLocks = Set.of();

  /** The thread that is acting. */
  private int thread;

  /** Whether the monitor hears of the acting thread's writes. */
  private boolean watched;

  /** Whether the monitor hears of anything. */
  private boolean monitored;

  /** Whether stores are buffered: only under a weak model, and only while threads overlap. */
  private boolean buffering;

  private boolean concurrent;

  SimulatedProcess(Program program, State state, boolean monitored, Merging merging) {
    this.program = program;
    this.monitored = monitored;
    cells = state.cells();
    footprint = state.footprint();
    variables = state.numbering().variables;
    forgets = monitored && merging != Merging.NONE;
    guesses = merging == Merging.GUESSED && program.wordBytes() == Long.BYTES;
    firstRegister = cells.allocate(program.registers());
    state.symmetry().assignRegisters(cells, firstRegister);
    firstVariables = state.symmetry().allocatePerThread(cells, Symmetry.VARIABLES);
    warnedCell = cells.allocate(1);
    memory = new CellMemory(cells, footprint, state.numbering().spaces);
    owners = new Owners(cells, state.symmetry());
    int firstBuffer = state.symmetry().allocatePerThread(cells, Symmetry.BUFFER);
    buffers =
        new StoreBuffers(
            cells, firstBuffer, state.numbering().buffers, program.memoryModel(), this::land);
  }

  /** Makes an action the one that the following steps and looks belong to. */
  void actAs(int actor, boolean isWatched) {
    thread = actor;
    watched = isWatched;
  }

  void setConcurrent(boolean overlapping) {
    concurrent = overlapping;
    buffering = concurrent && program.memoryModel() != MemoryModel.SC;
  }

  boolean isBuffering() {
    return buffering;
  }

  StoreBuffers buffers() {
    return buffers;
  }

  /** What has been reported since the list was last cleared. */
  List<Finding> findings() {
    return findings;
  }

  void clearFindings() {
    findings.clear();
    fatalOutcome = null;
  }

  /** The outcome of the first finding that has ended the process, if one has. */
  @Nullable String fatalOutcome() {
    return fatalOutcome;
  }

  /** Books a store that waits in a buffer as a write. */
  void noteBuffered(StoreBuffers.Pending store) {
    memory.touch(store.address(), store.bytes());
  }

  /** Half of the state's fingerprint. */
  long fingerprint() {
    return cells.high();
  }

  /** Whether an integrity check has failed without an abort. */
  boolean hasWarned() {
    return cells.get(warnedCell) != 0;
  }

  /** The number of a thread's variables: equal numbers mean equal values. */
  int variablesNumber(int of) {
    return (int) cells.get(firstVariables + of);
  }

  void setVariablesNumber(int of, int number) {
    cells.set(firstVariables + of, number);
  }

  Interned<List<Long>> variables() {
    return variables;
  }

  /** Runs code as if the acting thread were alone, and then takes back all that it did. */
  <T> T speculate(Supplier<T> code) {
    boolean wasMonitored = monitored;
    boolean wasBuffering = buffering;
    int reported = findings.size();
    int mark = cells.mark();
    int agent = footprint.pause();
    boolean wasSynchronised = footprint.synchronised;
    monitored = false;
    buffers.flushAll(thread);
    buffering = false;
    T result = code.get();
    buffering = wasBuffering;
    monitored = wasMonitored;
    findings.subList(reported, findings.size()).clear();
    footprint.synchronised = wasSynchronised;
    footprint.resume(agent);
    cells.release(mark);
    return result;
  }

  /** Whether a thread would have to wait for this step. A step that faults does not wait. */
  boolean blocks(int of, Access access) {
    boolean lock = access.kind() == Access.Kind.LOCK;
    if ((!lock && access.kind() != Access.Kind.AWAIT)
        || !memory.canAccess(access.address(), access.bytes())) {
      return false;
    }
    long value = read(of, access.address(), access.bytes());
    return lock ? value != 0 : value == access.operand();
  }

  /** What a thread that is blocked at this step waits for. */
  Function<Labels, String> describeWait(Access access) {
    long address = access.address();
    if (access.kind() != Access.Kind.LOCK) {
      return labels -> "waits for " + labels.address(address) + " to change";
    }
    int owner = owners.of(address);
    String holder = owner == Owners.NOBODY ? "nobody" : program.threads().get(owner);
    return labels -> "waits for " + labels.lock(address) + ", which " + holder + " holds";
  }

  /** Takes a step of the acting thread, which does not block, and returns its value. */
  long perform(Access access) {
    long address = access.address();
    long operand = access.operand();
    return switch (access.kind()) {
      case LOAD, AWAIT -> read(thread, address, access.bytes());
      case STORE -> store(access);
      case CAS, XCHG, ADD, AND, OR -> update(access);
      case LOCK, TRYLOCK, UNLOCK -> operateMutex(access);
      case FENCE -> fence(access.order());
      case FILL, COPY -> writeInBulk(access);
      case SBRK -> systemCall(space -> space.sbrk(operand));
      case MMAP -> systemCall(space -> space.mmap(address, operand, access.second() != 0));
      case MUNMAP -> systemCall(space -> space.munmap(address, operand));
      case MREMAP -> systemCall(space -> space.mremap(address, operand, access.second()));
      case MPROTECT -> systemCall(space -> space.mprotect(address, operand));
      case MADVISE -> systemCall(space -> space.madvise(address, operand));
      case WARN -> warn(access.message());
    };
  }

  private long read(int of, long address, int bytes) {
    long value = memory.peek(address, bytes);
    return buffering ? buffers.overlay(of, address, bytes, value) : value;
  }

  private void noteWrite(long address, long length) {
    if (monitored && watched) {
      program.monitor().onWrite(this, thread, address, length, false);
    }
  }

  private long store(Access access) {
    memory.requireAccess(access.address(), access.bytes());
    noteWrite(access.address(), access.bytes());
    if (buffering) {
      fence(access.order());
    }
    if (buffering && access.order() != SEQ_CST) {
      memory.touch(access.address(), access.bytes());
      buffers.add(
          thread,
          new StoreBuffers.Pending(access.address(), access.bytes(), access.operand(), watched));
    } else {
      memory.poke(access.address(), access.bytes(), access.operand());
    }
    return 0;
  }

  private void land(int of, StoreBuffers.Pending store) {
    memory.poke(store.address(), store.bytes(), store.value());
    if (monitored && store.watched()) {
      program.monitor().onWrite(this, of, store.address(), store.bytes(), true);
    }
  }

  private long fence(Order order) {
    if (order == SEQ_CST) {
      buffers.flushAll(thread);
    } else if (order == RELEASE) {
      buffers.addBarrier(thread);
    }
    return 0;
  }

  /** The read of an atomic step, which works on main memory once the right stores have left. */
  private long readAtomically(Access access) {
    if ((access.address() & 7) + access.bytes() > Long.BYTES) {
      throw Fault.segfault(access.address()); // An atomic access across two cells is a bus error.
    }
    if (buffering) {
      fence(access.order());
      buffers.flushBefore(thread, access.address(), access.bytes());
    }
    return memory.peek(access.address(), access.bytes());
  }

  private long update(Access access) {
    long old = readAtomically(access);
    if (access.kind() != Access.Kind.CAS || old == access.second()) {
      noteWrite(access.address(), access.bytes());
      long value =
          switch (access.kind()) {
            case ADD -> old + access.operand();
            case AND -> old & access.operand();
            case OR -> old | access.operand();
            default -> access.operand();
          };
      memory.poke(access.address(), access.bytes(), value);
      footprint.synchronised |= value != old;
    }
    return old;
  }

  /** A mutex holds zero, or one while it is held. */
  private long operateMutex(Access access) {
    long address = access.address();
    boolean held = readAtomically(access) != 0;
    boolean releases = access.kind() == Access.Kind.UNLOCK;
    if (access.kind() == Access.Kind.TRYLOCK && (held || busyLocks.contains(address))) {
      return 0;
    }
    if (releases && (!held || owners.of(address) != thread)) {
      String name = program.threads().get(thread);
      report(
          new Finding(
              ViolationKind.LOCK_MISUSE,
              labels -> name + " releases " + labels.lock(address) + ", which it does not hold",
              null));
    }
    noteWrite(address, access.bytes());
    memory.poke(address, access.bytes(), releases ? 0 : 1);
    owners.set(address, releases ? Owners.NOBODY : thread);
    footprint.synchronised = true;
    return 1;
  }

  private long writeInBulk(Access access) {
    buffers.flushAll(thread);
    if (access.kind() == Access.Kind.FILL) {
      memory.fill(access.address(), access.operand(), (int) access.second());
    } else {
      memory.copy(access.address(), access.second(), access.operand());
    }
    noteWrite(access.address(), access.operand());
    return 0;
  }

  private long warn(String message) {
    cells.set(warnedCell, 1);
    report(Finding.warning(message));
    return 0;
  }

  @Override
  public long systemCall(Function<AddressSpace, AddressSpace.Change> call) {
    AddressSpace.Change change = call.apply(memory.space());
    boolean discards = change.vacated().length() > 0;
    // No store may land in a page that is gone, so those that are bound for one leave first.
    for (int other = 0; buffering && other < program.threads().size(); other++) {
      if (other == thread) {
        buffers.flushAll(other);
      } else if (discards) {
        buffers.flushInto(other, change.vacated());
      }
    }
    memory.apply(change);
    footprint.synchronised = true;
    if (monitored && discards) {
      program.monitor().onDiscard(this, change.vacated());
    }
    return change.result();
  }

  @Override
  public long get(int register) {
    footprint.note(firstRegister + register, Footprint.READ);
    return cells.get(firstRegister + register);
  }

  @Override
  public long glance(int register) {
    return cells.get(firstRegister + register);
  }

  @Override
  public void set(int register, long value) {
    int cell = firstRegister + register;
    footprint.note(cell, cells.set(cell, value) ? Footprint.WRITE : Footprint.READ);
  }

  @Override
  public void claim(long address, long length) {
    footprint.note(address, length, true);
    if (buffering && buffers.holdsWatched(thread, Range.of(address, length))) {
      footprint.hazards.add(Range.of(address, length));
    }
  }

  @Override
  public void consult(long address, long length) {
    footprint.note(address, length, false);
  }

  @Override
  public void forget(int register) {
    if (forgets) {
      set(register, 0);
    }
  }

  @Override
  public void guessDead(long address) {
    if (guesses && concurrent && !buffering) {
      memory.scrub(address);
    }
  }

  @Override
  public PagedMemory memory() {
    return buffering ? threadView : memory;
  }

  @Override
  public void setBusyLocks(Set<Long> addresses) {
    busyLocks = addresses;
  }

  @Override
  public long threadVariable(int of, int slot) {
    return variables.get(variablesNumber(of)).get(slot);
  }

  @Override
  public void report(Finding finding) {
    // A fault, or a check of a block, may be due to a page that a system call is about to map.
    memory.noteSpace(Footprint.READ);
    findings.add(finding);
    fatalOutcome = fatalOutcome != null ? fatalOutcome : finding.outcome();
  }

  /** Main memory under the acting thread's store buffer. */
  private final class ThreadView implements PagedMemory {
    @Override
    public AddressSpace space() {
      return memory.space();
    }

    @Override
    public long peek(long address, int bytes) {
      return read(thread, address, bytes);
    }

    @Override
    public void poke(long address, int bytes, long value) {
      memory.poke(address, bytes, value);
    }

    @Override
    public long[] pagesIn(Range range) {
      return memory.pagesIn(range);
    }

    @Override
    public List<Range> writtenParts(Range range) {
      return memory.writtenParts(range);
    }
  }
}
