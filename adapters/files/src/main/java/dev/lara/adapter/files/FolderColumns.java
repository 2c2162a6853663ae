package dev.lara.adapter.files;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Inference;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.TypeKind;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** The columns of several files, matched by name, and those that {@code key=value} folders add. */
final class FolderColumns {
  /** By the name in lower case, since programs differ in that. */
  private final Map<String, Merged> columns = new LinkedHashMap<>();

  private static final class Merged {
    private final String name;
    private final Set<DataType> types = new LinkedHashSet<>();
    private final Set<String> units = new LinkedHashSet<>();
    private boolean interpreted;
    private Optional<Inference.OrderDoubt> doubt = Optional.empty();

    Merged(String name) {
      this.name = name;
    }

    /** As within a file, bare numbers may stand beside amounts, but not beside percentages. */
    boolean mixesUnits() {
      return units.size() > (units.contains("") && !units.contains("%") ? 2 : 1);
    }
  }

  /** A name matches in any case, unless one file has it in two. */
  static int positionIn(Header header, String name) {
    int exact = header.indexOf(name);
    return exact >= 0
        ? exact
        : IntStream.range(0, header.columns().size())
            .filter(position -> header.columns().get(position).name().equalsIgnoreCase(name))
            .findFirst()
            .orElse(-1);
  }

  void add(FileTable file) {
    Set<String> seen = new HashSet<>();
    for (int position = 0; position < file.header().columns().size(); position++) {
      Column column = file.header().columns().get(position);
      String key = column.name().toLowerCase(Locale.ROOT);
      Merged merged =
          columns.computeIfAbsent(
              seen.add(key) ? key : "\0" + column.name(), unused -> new Merged(column.name()));
      Inference inference = file.inference(position);
      if (!inference.empty()) {
        merged.types.add(column.type());
        merged.units.add(inference.unit());
      }
      merged.interpreted |= inference.interpreted();
      merged.doubt = merged.doubt.or(inference::orderDoubt);
    }
  }

  /** Months and days in such folders often have a leading zero, so here that is no code. */
  void add(Map<String, String> partition) {
    partition.forEach(
        (name, text) -> {
          Merged merged =
              columns.computeIfAbsent(name.toLowerCase(Locale.ROOT), unused -> new Merged(name));
          if (text.matches("-?[1-9]\\d{0,17}|0\\d?")) {
            merged.types.add(DataType.BIGINT);
          } else if (text.matches("-?(0|[1-9]\\d{0,8})\\.(0|\\d{0,5}[1-9])")) {
            merged.types.add(DataType.DOUBLE);
          } else if (!text.isEmpty()) {
            merged.types.add(
                text.matches("\\d{4}-(0[1-9]|1[0-2])-[0-3]\\d") ? DataType.DATE : DataType.VARCHAR);
          }
        });
  }

  Header header() {
    return Header.of(
        columns.values().stream().map(column -> new Column(column.name, type(column))).toList());
  }

  Map<Integer, Inference> inferences(Source source) {
    Map<Integer, Inference> inferences = new HashMap<>();
    for (Merged column : columns.values()) {
      boolean text = type(column).equals(DataType.VARCHAR);
      Optional<Inference.OrderDoubt> doubt = column.doubt;
      if (column.mixesUnits()) {
        String units = column.units.stream().map(Source::quote).collect(joining(" and in "));
        doubt =
            Optional.of(
                Inference.OrderDoubt.of(
                    source,
                    column.name,
                    "its files have it in " + units,
                    "convert it to one unit"));
      } else if (text && column.types.size() > 1) {
        String types = column.types.stream().map(DataType::toString).collect(joining(" and as "));
        doubt =
            doubt.or(
                () ->
                    Optional.of(
                        Inference.OrderDoubt.of(
                            source,
                            column.name,
                            "its files have it as " + types,
                            "if a text stands for a missing value, "
                                + source.set(Setting.NULLS)
                                + " to it")));
      }
      inferences.put(
          inferences.size(),
          source.declaredType(column.name).isPresent()
              ? Inference.STATED
              : new Inference(column.types.isEmpty(), column.interpreted && !text, "", doubt));
    }
    return inferences;
  }

  private static DataType type(Merged column) {
    return column.mixesUnits()
        ? DataType.VARCHAR
        : column.types.stream().reduce(FolderColumns::holdingBoth).orElse(DataType.VARCHAR);
  }

  private static DataType holdingBoth(DataType one, DataType other) {
    Set<TypeKind> kinds = EnumSet.of(one.kind(), other.kind());
    if (kinds.stream().allMatch(TypeKind::isWhole)) {
      return DataType.BIGINT;
    } else if (kinds.stream().allMatch(TypeKind::isExact)) {
      return DataType.decimal(DataType.MAX_PRECISION, Math.max(one.scale(), other.scale()));
    } else if (kinds.stream().allMatch(TypeKind::isNumeric)) {
      return DataType.DOUBLE;
    } else if (kinds.equals(EnumSet.of(TypeKind.DATE, TypeKind.TIMESTAMP))) {
      return DataType.TIMESTAMP;
    } else if (kinds.equals(EnumSet.of(TypeKind.TIME, TypeKind.INTERVAL))) {
      return DataType.INTERVAL;
    }
    return one.equals(other) ? one : DataType.VARCHAR;
  }
}
