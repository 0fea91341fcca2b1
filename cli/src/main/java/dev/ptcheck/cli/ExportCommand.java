package dev.ptcheck.cli;

import picocli.CommandLine.Command;

/** {@code ptcheck export-c}. */
@Command(name = "export-c", hidden = true)
final class ExportCommand {}
