package dev.lara.resident;

import dev.lara.adapter.Site;

/** A compute site on which a loop can keep its tables. */
public interface ResidentSite extends Site {
  Residence residence();
}
