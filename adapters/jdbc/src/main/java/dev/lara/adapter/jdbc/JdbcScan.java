package dev.lara.adapter.jdbc;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Translation;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.adapter.scan.RowFilter;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A query that picks rows and columns of one table. */
record JdbcScan(ScanRequest request, JdbcStore store, JdbcSessions sessions)
    implements NativeQuery {
  /** How many values the columns of one statement may list between them. */
  private static final int MOST_VALUES = 3 * Condition.LONGEST_LIST;

  /**
   * One statement.
   *
   * @param wanted by column, which of its rows count. Under a loose collation two statements can
   *     give the same row, which only one of them wants
   */
  record Select(String sql, List<Object> parameters, Map<Integer, Domain> wanted) {}

  static Translation translate(Plan plan, JdbcStore store, JdbcSessions sessions) {
    Optional<ScanRequest> request = ScanRequest.of(plan);
    if (request.isEmpty()) {
      return new Translation.Declined("a jdbc store only picks rows and columns");
    }
    List<JdbcColumn> columns = JdbcTable.of(request.get().table()).columns();
    boolean narrows =
        request.get().domains().entrySet().stream()
                .allMatch(entry -> Condition.narrows(columns.get(entry.getKey()), entry.getValue()))
            && request.get().keySets().stream()
                .allMatch(
                    keys ->
                        keys.columns().stream()
                            .anyMatch(
                                column ->
                                    columns.get(column).comparison()
                                        != JdbcColumn.Comparison.NONE));
    return narrows
        ? new JdbcScan(request.get(), store, sessions)
        : new Translation.Declined(
            "a jdbc store compares only whole numbers and dates, and texts for equality");
  }

  private JdbcTable table() {
    return JdbcTable.of(request.table());
  }

  private List<JdbcColumn> columns(List<Integer> positions) {
    return Lists.map(positions, table().columns()::get);
  }

  @Override
  public String text() {
    List<Condition> conditions = conditions(request.domains());
    List<String> terms = new ArrayList<>(Lists.map(conditions, Condition::sql));
    List<Integer> read = new ArrayList<>(request.columns());
    read.addAll(request.domains().keySet());
    for (ScanRequest.KeySet keys : request.keySets()) {
      read.addAll(keys.columns());
      columns(keys.columns()).stream()
          .filter(column -> column.comparison() != JdbcColumn.Comparison.NONE)
          .forEach(column -> terms.add(column.identifier() + " IN (sent keys)"));
    }
    List<String> notes = new ArrayList<>();
    conditions.forEach(
        condition ->
            condition.parameters().forEach(value -> notes.add("? = " + ValueText.format(value))));
    if (request.limit() != Plan.Sort.NO_LIMIT) {
      notes.add("the first " + request.limit() + " rows");
    }
    return sql(read.stream().distinct().sorted().toList(), terms)
        + (notes.isEmpty() ? "" : " -- " + String.join(", ", notes));
  }

  private String sql(List<Integer> read, List<String> terms) {
    return "SELECT "
        + (read.isEmpty()
            ? "1"
            : columns(read).stream().map(JdbcColumn::identifier).collect(joining(", ")))
        + " FROM "
        + table().identifier()
        + (terms.isEmpty() ? "" : " WHERE " + String.join(" AND ", terms));
  }

  private List<Condition> conditions(Map<Integer, Domain> domains) {
    List<Condition> conditions = new ArrayList<>();
    int room = MOST_VALUES;
    for (Map.Entry<Integer, Domain> entry : domains.entrySet()) {
      Condition condition =
          Condition.of(
              table().columns().get(entry.getKey()),
              entry.getValue(),
              Math.min(room, Condition.LONGEST_LIST));
      room -= condition.parameters().size();
      conditions.add(condition);
    }
    return conditions;
  }

  @Override
  public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
    RowFilter filter = new RowFilter(request, inputs);
    return Snapshot.of(sessions, execution)
        .open(
            session ->
                new ScanReader(
                    store,
                    session,
                    request,
                    filter,
                    new RowDecoder(request.table(), columns(filter.columns())),
                    selects(filter).iterator()));
  }

  /**
   * A long list is cut into pieces if an index finds each. Otherwise every piece would scan the
   * table, so it is read once.
   */
  private Stream<Select> selects(RowFilter filter) {
    Map<Integer, Domain> domains = filter.domains();
    if (domains.containsValue(Domain.NONE)) {
      return Stream.empty();
    }
    Optional<Map.Entry<Integer, Domain>> cut =
        domains.entrySet().stream()
            .filter(entry -> table().leadsAnIndex(table().columns().get(entry.getKey())))
            .filter(
                entry ->
                    Condition.isListable(table().columns().get(entry.getKey()), entry.getValue()))
            .max(Comparator.comparing(entry -> entry.getValue().ranges().size()));
    if (cut.isEmpty()) {
      return Stream.of(select(filter, Map.of()));
    }
    List<Range> values = cut.get().getValue().ranges();
    return IntStream.iterate(0, from -> from < values.size(), from -> from + Condition.LONGEST_LIST)
        .mapToObj(
            from ->
                new Domain(
                    values.subList(from, Math.min(values.size(), from + Condition.LONGEST_LIST))))
        .map(piece -> select(filter, Map.of(cut.get().getKey(), piece)));
  }

  private Select select(RowFilter filter, Map<Integer, Domain> piece) {
    Map<Integer, Domain> domains = new LinkedHashMap<>(piece);
    filter.domains().forEach(domains::putIfAbsent);
    List<Condition> conditions = conditions(domains);
    return new Select(
        sql(filter.columns(), Lists.map(conditions, Condition::sql)),
        conditions.stream().flatMap(condition -> condition.parameters().stream()).toList(),
        piece);
  }
}
