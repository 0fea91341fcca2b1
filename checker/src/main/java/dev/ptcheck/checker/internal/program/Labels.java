package dev.ptcheck.checker.internal.program;

import java.util.Map;

/** Names for the addresses and values of one run. */
public interface Labels {
  /** The name of a field. */
  String address(long address);

  /** The name of a mutex. */
  String lock(long address);

  /** A value that was read from or written to a field. */
  String value(long address, long value);

  /** A pointer that a call returned. */
  String pointer(long pointer);

  /** The address behind each name that has been used so far. */
  Map<String, Long> legend();
}
