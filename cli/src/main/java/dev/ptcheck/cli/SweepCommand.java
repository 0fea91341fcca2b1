package dev.ptcheck.cli;

import picocli.CommandLine.Command;

/** {@code ptcheck sweep}. */
@Command(name = "sweep", hidden = true)
final class SweepCommand {}
