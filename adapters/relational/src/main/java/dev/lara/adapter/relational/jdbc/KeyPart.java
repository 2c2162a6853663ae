package dev.lara.adapter.relational.jdbc;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.sql.Lists;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;

/**
 * One column of a foreign key, as a store's catalog lists it.
 *
 * @param key the name of the foreign key
 * @param place orders the columns of one key
 */
public record KeyPart(
    String key,
    int place,
    String column,
    TableName target,
    String targetColumn,
    ForeignKey.Action onUpdate,
    ForeignKey.Action onDelete) {
  /** The foreign keys of one table, in the order of their names. */
  public static List<ForeignKey> assemble(List<KeyPart> parts) {
    return parts.stream()
        .sorted(Comparator.comparingInt(KeyPart::place))
        .collect(groupingBy(KeyPart::key, TreeMap::new, toList()))
        .values()
        .stream()
        .map(
            key ->
                new ForeignKey(
                    key.get(0).key,
                    Lists.map(key, KeyPart::column),
                    key.get(0).target,
                    Lists.map(key, KeyPart::targetColumn),
                    key.get(0).onUpdate,
                    key.get(0).onDelete))
        .toList();
  }
}
