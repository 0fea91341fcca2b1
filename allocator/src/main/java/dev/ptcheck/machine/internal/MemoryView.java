package dev.ptcheck.machine.internal;

/** A look at the process from outside: reading is no step and changes nothing. */
public interface MemoryView {
  /** The present address space. */
  AddressSpace space();

  /** Reads a field; throws a segfault if it is not accessible. */
  long peek(long address, int bytes);

  /** Reads a word; throws a segfault if it is not accessible. */
  default long peek(long address) {
    return peek(address, space().wordBytes());
  }
}
