package dev.lara.adapter;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A request for the descriptions of many tables of one store.
 *
 * @param like a pattern of LIKE that the name of each wanted table matches. It has only printable
 *     ASCII, and escapes by backslash. A store may use it to read less of its catalog
 * @param wanted the tables to describe
 * @param skipped is told of each table that cannot be described, which is then left out
 */
public record Listing(String like, Predicate<TableName> wanted, Consumer<LaraException> skipped) {
  /** Describes each of the wanted tables by itself. */
  public List<ListedTable> each(
      Collection<TableName> names, Function<TableName, Optional<ListedTable>> describe) {
    List<ListedTable> listed = new ArrayList<>();
    for (TableName name : names) {
      try {
        if (wanted.test(name)) {
          describe.apply(name).ifPresent(listed::add);
        }
      } catch (LaraException e) {
        if (e.kind() == ErrorKind.STORE_UNAVAILABLE || e.kind() == ErrorKind.CANCELLED) {
          throw e;
        }
        skipped.accept(e);
      }
    }
    return listed;
  }
}
