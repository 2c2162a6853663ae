package dev.lara.engine.session;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.data.TypeKind;
import dev.lara.engine.exec.Profile;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.QualifiedName;
import dev.lara.language.statement.Text;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * ANALYZE, by ordinary queries, so that a store does what it can of the work. Counts and extremes
 * are exact. Common values and histograms come from a random sample, or from all of a small table.
 */
final class Analyzer {
  /** PostgreSQL's figure for a histogram of a hundred buckets. */
  private static final int SAMPLE_ROWS = 30_000;

  /** Keeps the sample of a wide table in the heap. */
  private static final int SAMPLE_CELLS = 600_000;

  /** Longer texts count as their start, which is all that their order needs. */
  private static final int SAMPLED_TEXT_LENGTH = 64;

  private final Context context;
  private final Execution execution;
  private final String from;

  private Analyzer(Context context, Execution execution, Table table) {
    this.context = context;
    this.execution = execution;
    this.from =
        Stream.of(table.store(), table.name().schema(), table.name().name())
            .filter(part -> !part.isEmpty())
            .map(Name::quote)
            .collect(joining(".", " FROM ", ""));
  }

  static void analyze(QualifiedName name, Context context, Execution execution) {
    Table table = context.table(name, "ANALYZE");
    context.requireWriter(table.store(), "ANALYZE");
    List<Column> columns =
        table.header().columns().stream()
            .filter(
                column ->
                    column.type().kind() != TypeKind.ARRAY
                        && column.type().kind() != TypeKind.BINARY)
            .toList();
    context
        .scope()
        .destination(table)
        .saveStatistics(table, new Analyzer(context, execution, table).measure(columns));
  }

  private TableStatistics measure(List<Column> columns) {
    List<String> aggregates = new ArrayList<>(List.of("count(*)"));
    columns.forEach(column -> aggregates.addAll(aggregates(column)));
    Iterator<@Nullable Object> totals =
        query("SELECT " + String.join(", ", aggregates) + from).get(0).iterator();
    double rows = number(totals.next());
    List<List<@Nullable Object>> sample = columns.isEmpty() ? List.of() : sample(columns, rows);
    Map<String, ColumnStatistics> statistics = new LinkedHashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      int position = i;
      double present = number(totals.next());
      ColumnSample.Totals exact =
          new ColumnSample.Totals(
              rows, present, totals.next(), totals.next(), number(totals.next()));
      List<Object> values =
          sample.stream().map(row -> row.get(position)).filter(Objects::nonNull).toList();
      statistics.put(columns.get(i).name(), new ColumnSample(values, exact).statistics());
    }
    return new TableStatistics(OptionalDouble.of(rows), statistics, List.of());
  }

  /** A column of this type may hold more places than the type, which no estimate needs. */
  private static String value(Column column) {
    return column.type().equals(DataType.NUMERIC)
        ? "round(" + Name.quote(column.name()) + ", " + column.type().scale() + ")"
        : Name.quote(column.name());
  }

  /** The count, least, greatest and mean length, where the type has them. */
  private static List<String> aggregates(Column column) {
    String name = value(column);
    TypeKind kind = column.type().kind();
    boolean ordered = kind != TypeKind.BOOLEAN && kind != TypeKind.UUID && kind != TypeKind.VARCHAR;
    String nothing = "CAST(NULL AS integer)";
    return List.of(
        "count(" + name + ")",
        ordered ? "min(" + name + ")" : nothing,
        ordered ? "max(" + name + ")" : nothing,
        kind == TypeKind.VARCHAR ? "avg(octet_length(" + name + "))" : nothing);
  }

  private List<List<@Nullable Object>> sample(List<Column> columns, double rows) {
    int wanted = Math.min(SAMPLE_ROWS, SAMPLE_CELLS / columns.size());
    String select =
        columns.stream()
            .map(
                column ->
                    column.type().kind() == TypeKind.VARCHAR
                        ? "substring("
                            + Name.quote(column.name())
                            + " FROM 1 FOR "
                            + SAMPLED_TEXT_LENGTH
                            + ")"
                        : value(column))
            .collect(joining(", ", "SELECT ", from));
    return query(
        rows <= wanted
            ? select
            : select + String.format(Locale.ROOT, " WHERE random() < %e", wanted / rows));
  }

  private List<List<@Nullable Object>> query(String sql) {
    try (Phase phase = new Phase(execution)) {
      return context
          .plan(new Text(sql, Position.START))
          .runForOne(List.of(), phase.execution(), Profile.discarding())
          .open()
          .toRows();
    } catch (LaraException e) {
      throw e.withSource(sql);
    }
  }

  private static double number(@Nullable Object value) {
    return value instanceof Number number ? number.doubleValue() : 0;
  }
}
