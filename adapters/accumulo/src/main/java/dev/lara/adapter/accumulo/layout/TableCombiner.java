package dev.lara.adapter.accumulo.layout;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import java.math.BigDecimal;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.accumulo.core.client.IteratorSetting;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.iterators.Combiner;
import org.apache.accumulo.core.iterators.user.BigDecimalCombiner;
import org.apache.accumulo.core.iterators.user.MaxCombiner;
import org.apache.accumulo.core.iterators.user.MinCombiner;
import org.apache.accumulo.core.iterators.user.SummingCombiner;
import org.apache.accumulo.core.iterators.user.VersioningIterator;

/**
 * One of the combiners that Accumulo ships, as a table has it. It folds the values that are written
 * under one key.
 *
 * @param ofLongs whether it reads 64-bit numbers, and not decimals of any size
 * @param columns each is a family, or a family and a qualifier, with a character for each byte. If
 *     there are none, it combines all cells
 */
public record TableCombiner(
    AggregateFunction function,
    boolean ofLongs,
    ValueEncoding encoding,
    List<List<String>> columns) {
  private static final Map<String, AggregateFunction> NAMES =
      Map.of(
          "sum",
          AggregateFunction.SUM,
          "+",
          AggregateFunction.SUM,
          "min",
          AggregateFunction.MIN,
          "max",
          AggregateFunction.MAX);

  private static final Map<AggregateFunction, Class<? extends Combiner>> OF_LONGS =
      Map.of(
          AggregateFunction.SUM,
          SummingCombiner.class,
          AggregateFunction.MIN,
          MinCombiner.class,
          AggregateFunction.MAX,
          MaxCombiner.class);

  private static final Map<AggregateFunction, Class<? extends Combiner>> OF_DECIMALS =
      Map.of(
          AggregateFunction.SUM,
          BigDecimalCombiner.BigDecimalSummingCombiner.class,
          AggregateFunction.MIN,
          BigDecimalCombiner.BigDecimalMinCombiner.class,
          AggregateFunction.MAX,
          BigDecimalCombiner.BigDecimalMaxCombiner.class);

  private static final List<String> SCOPES =
      List.of("table.iterator.scan.", "table.iterator.minc.", "table.iterator.majc.");
  private static final int PRIORITY = 10;

  /** The function that an option {@code combiner} names. */
  public static AggregateFunction named(String name, ErrorKind otherwise) {
    AggregateFunction function = NAMES.get(name.strip().toLowerCase(Locale.ROOT));
    if (function == null) {
      throw new LaraException(otherwise, "a combiner is sum, min or max, not \"" + name + "\"");
    }
    return function;
  }

  /** That of a table that Lara makes. It adds decimals, since the one for longs hides overflow. */
  public static TableCombiner own(AggregateFunction function) {
    return new TableCombiner(function, false, ValueEncoding.STRING, List.of());
  }

  /** How {@link #own} is attached. */
  public static IteratorSetting setting(AggregateFunction function) {
    IteratorSetting setting =
        new IteratorSetting(PRIORITY, "lara", requireNonNull(OF_DECIMALS.get(function)));
    Combiner.setColumns(setting, List.of(new IteratorSetting.Column(OwnLayout.FAMILY)));
    // A compaction of some files would add values that a marker in another file has deleted.
    Combiner.setReduceOnFullCompactionOnly(setting, true);
    return setting;
  }

  /** The combiners in a table's properties that see every value written, in the order they run. */
  public static List<TableCombiner> in(Map<String, String> properties) {
    List<TableCombiner> ofScans = inScope(properties, SCOPES.get(0));
    return ofScans.stream()
        .filter(
            combiner ->
                SCOPES.stream()
                    .allMatch(
                        scope ->
                            inScope(properties, scope).contains(combiner)
                                || iterators(properties, scope).values().stream()
                                    .noneMatch(name -> dropsVersions(properties, name))))
        .toList();
  }

  private static List<TableCombiner> inScope(Map<String, String> properties, String scope) {
    return iterators(properties, scope).values().stream()
        .takeWhile(name -> !dropsVersions(properties, name))
        .flatMap(name -> read(properties, name).stream())
        .toList();
  }

  /** The properties that name a scope's iterators, by priority. */
  private static Map<Integer, String> iterators(Map<String, String> properties, String scope) {
    Map<Integer, String> names = new TreeMap<>();
    properties.forEach(
        (name, value) -> {
          if (name.startsWith(scope) && !name.contains(".opt.") && value.matches("\\d{1,9},.*")) {
            names.put(Integer.valueOf(value.substring(0, value.indexOf(','))), name);
          }
        });
    return names;
  }

  private static boolean isOf(Class<?> type, Map<String, String> properties, String name) {
    return properties.getOrDefault(name, "").endsWith("," + type.getName());
  }

  private static boolean dropsVersions(Map<String, String> properties, String name) {
    return isOf(VersioningIterator.class, properties, name);
  }

  private static Optional<TableCombiner> read(Map<String, String> properties, String name) {
    List<List<String>> columns =
        Boolean.parseBoolean(properties.get(name + ".opt.all"))
            ? List.of()
            : Arrays.stream(properties.getOrDefault(name + ".opt.columns", "").split(",", -1))
                .map(
                    column ->
                        Pattern.compile(":")
                            .splitAsStream(column)
                            .map(part -> URLDecoder.decode(part, ISO_8859_1))
                            .toList())
                .toList();
    for (AggregateFunction function : OF_LONGS.keySet()) {
      if (isOf(requireNonNull(OF_DECIMALS.get(function)), properties, name)) {
        return Optional.of(new TableCombiner(function, false, ValueEncoding.STRING, columns));
      } else if (isOf(requireNonNull(OF_LONGS.get(function)), properties, name)) {
        return Arrays.stream(ValueEncoding.values())
            .filter(encoding -> encoding.name().equals(properties.get(name + ".opt.type")))
            .findFirst()
            .map(encoding -> new TableCombiner(function, true, encoding, columns));
      }
    }
    return Optional.empty();
  }

  public boolean covers(Key key) {
    if (columns.isEmpty()) {
      return true;
    }
    String family = new String(key.getColumnFamilyData().toArray(), ISO_8859_1);
    String qualifier = new String(key.getColumnQualifierData().toArray(), ISO_8859_1);
    return columns.contains(List.of(family)) || columns.contains(List.of(family, qualifier));
  }

  /** Whether it computes with values of this type and spelling as Lara does. */
  public boolean suits(DataType type, ValueEncoding spelling) {
    return spelling == encoding && (ofLongs ? type.kind().isWhole() : type.kind().isExact());
  }

  /** The number in a value, if it can read one. Any other value would fail every later scan. */
  public Optional<BigDecimal> read(byte[] value) {
    try {
      if (encoding != ValueEncoding.STRING) {
        return Optional.ofNullable((Long) encoding.decode(value, DataType.BIGINT))
            .map(BigDecimal::valueOf);
      }
      String text = new String(value, UTF_8);
      return Optional.of(ofLongs ? BigDecimal.valueOf(Long.parseLong(text)) : new BigDecimal(text));
    } catch (NumberFormatException | LaraException e) {
      return Optional.empty();
    }
  }
}
