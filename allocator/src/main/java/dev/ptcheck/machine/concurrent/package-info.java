/**
 * The machine for real threads, on which jcstress and Lincheck run: {@code VarHandle} accesses,
 * blocking mutexes and a thread-safe address space. Start at {@link
 * dev.ptcheck.machine.concurrent.ConcurrentProcess}.
 */
@NullMarked
package dev.ptcheck.machine.concurrent;

import org.jspecify.annotations.NullMarked;
