package dev.ptcheck.allocator;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A profile with one of the word sizes that it has a model for. */
record Target(String profile, int bits) {
  private static final Set<String> ONLY_64_BITS = Set.of("glibc-2.17-ring", "glibc-2.36");

  static List<Target> all() {
    List<Target> targets = new ArrayList<>();
    for (String profile : Profile.names()) {
      targets.add(new Target(profile, 64));
      if (!ONLY_64_BITS.contains(profile)) {
        targets.add(new Target(profile, 32));
      }
    }
    return targets;
  }

  Environment environment() {
    return Environment.DEFAULT.withBits(bits);
  }

  TestProcess start() {
    return new TestProcess(profile, environment());
  }
}
