package dev.lara.hub;

import dev.lara.adapter.Execution;
import dev.lara.data.Shipment;

/**
 * Rows that lie in the hub, in memory or spilled. The hub's queries read them in place; others may
 * open them any number of times, and get them in the order in which they came. Closing drops them.
 */
public interface HeldTable extends Shipment, Execution.Resource {}
