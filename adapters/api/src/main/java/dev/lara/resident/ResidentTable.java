package dev.lara.resident;

import dev.lara.hub.HeldTable;

/** Rows in a compute site's own form. They never change for as long as the table is open. */
public interface ResidentTable extends HeldTable {}
