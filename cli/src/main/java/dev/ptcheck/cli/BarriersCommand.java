package dev.ptcheck.cli;

import picocli.CommandLine.Command;

/** {@code ptcheck barriers}. */
@Command(name = "barriers", hidden = true)
final class BarriersCommand {}
