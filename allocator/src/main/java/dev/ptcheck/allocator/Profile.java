package dev.ptcheck.allocator;

import dev.ptcheck.allocator.internal.Behaviour;
import dev.ptcheck.allocator.internal.Parts;
import dev.ptcheck.allocator.internal.Ptmalloc;
import dev.ptcheck.allocator.internal.Release;
import dev.ptcheck.allocator.internal.Variant;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A release of an allocator, perhaps with a fix reverted or a mutation applied. Immutable. */
public final class Profile {
  private final Release release;
  private final Set<Variant> variants;

  private Profile(Release release, Set<Variant> variants) {
    this.release = release;
    this.variants = variants;
  }

  /**
   * The release of that name, such as {@code glibc-2.23}.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Profile named(String name) {
    return new Profile(Release.named(name), EnumSet.noneOf(Variant.class));
  }

  /** The names that {@link #named} knows. */
  public static List<String> names() {
    return Arrays.stream(Release.values()).map(Release::label).toList();
  }

  /**
   * This profile with an old mistake put back.
   *
   * @throws IllegalArgumentException if the release has no such revert
   */
  public Profile revert(String name) {
    return with(Variant.find("revert", name, release));
  }

  /**
   * This profile with a mistake that no release made.
   *
   * @throws IllegalArgumentException if the release has no such mutation
   */
  public Profile mutate(String name) {
    return with(Variant.find("mutate", name, release));
  }

  private Profile with(Variant variant) {
    Set<Variant> more = EnumSet.of(variant);
    more.addAll(variants);
    return new Profile(release, more);
  }

  /** The allocator that this profile describes, for a process with that environment. */
  public Allocator allocator(Environment environment) {
    Set<Behaviour> behaviours = release.behaviours();
    variants.forEach(variant -> variant.applyTo(behaviours));
    return new Ptmalloc(new Parts(behaviours, environment));
  }

  /** The release and its variants, as a scenario's header names them. */
  @Override
  public String toString() {
    return release.label()
        + variants.stream().map(variant -> ", " + variant.line()).collect(Collectors.joining());
  }
}
