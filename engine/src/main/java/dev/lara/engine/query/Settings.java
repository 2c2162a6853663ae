package dev.lara.engine.query;

import java.time.ZoneId;
import java.util.Optional;
import java.util.Set;

/**
 * The settings of a connection that bear on its queries.
 *
 * @param optimize false reads whole tables and leaves everything else to the hub
 * @param place the site that gets whatever it can run; empty lets cost decide
 */
public record Settings(
    boolean optimize,
    Set<String> disabledRules,
    Optional<String> place,
    ZoneId timeZone,
    long maxIterations) {
  public static final Settings DEFAULT =
      new Settings(true, Set.of(), Optional.empty(), ZoneId.of("UTC"), 10_000);
}
