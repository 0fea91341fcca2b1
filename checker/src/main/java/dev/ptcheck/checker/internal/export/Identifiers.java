package dev.ptcheck.checker.internal.export;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Gives each name of one kind a C identifier of its own, which no keyword or header can take. */
final class Identifiers {
  private final String prefix;
  private final Map<String, String> byName = new LinkedHashMap<>();
  private final Set<String> taken = new HashSet<>();

  Identifiers(String prefix) {
    this.prefix = prefix;
  }

  String of(String name) {
    return byName.computeIfAbsent(name, this::invent);
  }

  /** Those that have been asked for, oldest first. */
  Collection<String> all() {
    return byName.values();
  }

  private String invent(String name) {
    String stem = prefix + CText.identifierPart(name);
    String identifier = stem;
    while (!taken.add(identifier)) {
      identifier = stem + "_" + taken.size() + identifier.substring(stem.length());
    }
    return identifier;
  }
}
