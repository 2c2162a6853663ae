package dev.lara.catalog;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * On what terms a statement may read a table from the cache.
 *
 * @param staleness how old the rows may be; empty if the store must prove them unchanged
 * @param generation changes when Lara writes to the table's store, or the store's settings change
 * @param asOf a time before the statement read anything
 */
public record CacheTerms(Optional<Duration> staleness, Object generation, Instant asOf) {}
