/** Internal: the scenario language, from bytes to a checked syntax tree. Not a public API. */
@NullMarked
package dev.ptcheck.checker.internal.scenario;

import org.jspecify.annotations.NullMarked;
