package dev.ptcheck.checker.internal.barriers;

import dev.ptcheck.machine.Order;

/** Decides the order that a site really gets. A search may call it from several threads. */
interface Reordering {
  /** The order for one step; {@code concurrent} is false in the setup and the finale. */
  Order orderAt(OrderedSite site, boolean concurrent);
}
