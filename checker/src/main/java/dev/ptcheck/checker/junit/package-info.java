/**
 * ptcheck in a JUnit 5 test: {@link dev.ptcheck.checker.junit.ScenarioTests} runs a folder of
 * scenarios, and {@link dev.ptcheck.checker.junit.CheckerAssertions} asserts on results. The test
 * brings its own JUnit Jupiter and AssertJ.
 */
@NullMarked
package dev.ptcheck.checker.junit;

import org.jspecify.annotations.NullMarked;
