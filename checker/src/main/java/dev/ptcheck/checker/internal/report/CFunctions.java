package dev.ptcheck.checker.internal.report;

import dev.ptcheck.checker.internal.explorer.Site;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Properties;

/**
 * The C function that each method of a built-in allocator stands for. The resource is made from the
 * function tables of the manual, and a test keeps the two the same.
 */
public final class CFunctions {
  private static final Properties NAMES = load();

  private CFunctions() {}

  private static Properties load() {
    Properties names = new Properties();
    try (InputStream table = CFunctions.class.getResourceAsStream("c-functions.properties")) {
      names.load(Objects.requireNonNull(table, "c-functions.properties is not packaged"));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    return names;
  }

  /** The innermost C function of a site or, in a user's own code, the Java method. */
  public static String at(Site site) {
    for (Site.Frame frame : site.frames()) {
      String name = NAMES.getProperty(frame.method());
      if (name != null) {
        return name;
      }
    }
    return site.method();
  }
}
