package dev.ptcheck.allocator;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What an allocator sees of its process: word size, cores and environment variables. Immutable. */
public final class Environment {
  /** 64 bits, 2 cores and no variables. */
  public static final Environment DEFAULT = new Environment(64, 2, List.of());

  private final int bits;
  private final int cores;
  private final List<Map.Entry<String, String>> variables;

  private Environment(int bits, int cores, List<Map.Entry<String, String>> variables) {
    this.bits = bits;
    this.cores = cores;
    this.variables = List.copyOf(variables);
  }

  /** This environment with pointers of 64 or 32 bits. */
  public Environment withBits(int bits) {
    if (bits != 64 && bits != 32) {
      throw new IllegalArgumentException("bits must be 64 or 32, not " + bits);
    }
    return new Environment(bits, cores, variables);
  }

  /** This environment with another number of CPUs. */
  public Environment withCores(int cores) {
    if (cores < 1) {
      throw new IllegalArgumentException("cores must be at least 1, not " + cores);
    }
    return new Environment(bits, cores, variables);
  }

  /** This environment with one more variable, after those that it has. */
  public Environment with(String name, String value) {
    List<Map.Entry<String, String>> more = new ArrayList<>(variables);
    more.add(Map.entry(name, value));
    return new Environment(bits, cores, more);
  }

  /** The size of a pointer. */
  public int wordBytes() {
    return bits / 8;
  }

  /** The number of CPUs. */
  public int cores() {
    return cores;
  }

  /** The variables, in the order in which the allocator meets them. */
  public List<Map.Entry<String, String>> variables() {
    return variables;
  }
}
