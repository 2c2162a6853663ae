/** Materialized views, the cache and early results, on real stores. */
package dev.lara.it.reuse;
