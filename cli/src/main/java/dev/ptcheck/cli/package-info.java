/**
 * The {@code ptcheck} command. Its commands, flags, exit codes and JSON fields are a contract; its
 * classes are internal. Results go to standard output, and progress and errors to standard error.
 */
@NullMarked
package dev.ptcheck.cli;

import org.jspecify.annotations.NullMarked;
