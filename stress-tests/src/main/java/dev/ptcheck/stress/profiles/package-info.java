/** What every profile must survive, with each of its word sizes. */
@NullMarked
package dev.ptcheck.stress.profiles;

import org.jspecify.annotations.NullMarked;
