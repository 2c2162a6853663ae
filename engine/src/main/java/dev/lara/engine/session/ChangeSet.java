package dev.lara.engine.session;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Write;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.VectorBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rows of a statement's change query, sorted out by clause and read to their end. */
final class ChangeSet {
  /**
   * The rows of one clause.
   *
   * @param rows the identity of each row to change, and then the values of {@code columns}
   */
  record Part(Write.Clause clause, List<String> columns, Spool rows) {}

  private final ChangeTarget target;
  private final ChangeRows query;
  private final Write write;
  private final List<Part> parts = new ArrayList<>();

  /** For each part, where its columns lie in the query's row. */
  private final List<List<Integer>> positions = new ArrayList<>();

  /** What RETURNING sees, if the store does not say that itself. */
  private final Optional<Consumer<Batch>> returned;

  private final List<Integer> returnedColumns;

  ChangeSet(ChangeTarget target, ChangeRows query, Consumer<Batch> returned, Execution execution) {
    this.target = target;
    this.query = query;
    this.write = query.write();
    this.returnedColumns = write.returning();
    this.returned =
        Optional.of(returned)
            .filter(unused -> target.takesWholeRows() && !returnedColumns.isEmpty());
    List<Column> given = query.query().header().columns();
    for (Write.Clause clause : write.clauses()) {
      boolean whole = target.takesWholeRows() && clause.kind() != Write.Kind.DELETE;
      List<String> columns = whole ? target.declared.names() : clause.columns();
      List<Integer> picked =
          Stream.concat(
                  clause.kind() == Write.Kind.INSERT
                      ? Stream.empty()
                      : write.identityPositions().stream(),
                  columns.stream().map(name -> position(clause, name)))
              .toList();
      positions.add(picked);
      parts.add(
          new Part(
              clause,
              columns,
              Spool.create(
                  Header.of(picked.stream().map(given::get).toList()),
                  target.context.buffers(),
                  execution)));
    }
  }

  private int position(Write.Clause clause, String column) {
    int assigned = clause.columns().indexOf(column);
    return assigned >= 0
        ? clause.positions().get(assigned)
        : requireNonNull(query.oldColumns().get(column));
  }

  /** The parts that have rows, in the order in which they take effect. */
  List<Part> read(Shipment rows, Execution execution) {
    try (BatchStream stream = rows.open()) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        execution.checkCancelled();
        sortOut(batch);
      }
    }
    return write.order().stream()
        .map(parts::get)
        .filter(part -> part.rows.rowCount().orElseThrow() > 0)
        .toList();
  }

  private void sortOut(Batch batch) {
    Map<Integer, List<Integer>> rowsByClause = new TreeMap<>();
    for (int row = 0; row < batch.rows(); row++) {
      Object number = write.numbered() ? batch.vector(0).get(row) : (Object) 0L;
      if (number instanceof Long clause) {
        rowsByClause.computeIfAbsent(clause.intValue(), unused -> new ArrayList<>()).add(row);
      }
    }
    if (rowsByClause.containsKey(Write.AMBIGUOUS)) {
      throw write.ambiguity();
    }
    rowsByClause.forEach(
        (number, rows) -> {
          Part part = parts.get(number);
          Batch picked = target.sizes.apply(pick(batch, positions.get(number), rows), part.columns);
          int first = picked.vectors().size() - part.columns.size();

          Writes.checkNulls(
              new Batch(picked.rows(), picked.vectors().subList(first, picked.vectors().size())),
              new Header(
                  part.columns.stream().map(target::column).toList(),
                  target.declared.keys(),
                  Map.of()),
              target.destination);
          part.rows.add(picked);
          returned.ifPresent(sink -> sink.accept(returnedRows(batch, part.clause, rows)));
        });
  }

  private Batch returnedRows(Batch batch, Write.Clause clause, List<Integer> rows) {
    List<String> names = returnedColumns.stream().map(target.declared.names()::get).toList();
    return target.sizes.apply(
        pick(batch, names.stream().map(name -> position(clause, name)).toList(), rows), names);
  }

  private static Batch pick(Batch batch, List<Integer> columns, List<Integer> rows) {
    return new Batch(
        rows.size(),
        columns.stream()
            .map(batch::vector)
            .map(
                vector -> {
                  if (rows.size() == batch.rows()) {
                    return vector;
                  }
                  VectorBuilder picked = new VectorBuilder(vector.type());
                  rows.forEach(row -> picked.appendFrom(vector, row));
                  return picked.build();
                })
            .toList());
  }

  /** A part as a write of its own, whose rows are sent. */
  static Write alone(Write whole, Write.Clause clause) {
    RowIdentity target =
        clause.kind() == Write.Kind.INSERT
            ? new RowIdentity(whole.table(), List.of())
            : whole.target();
    int first = target.columns().size();
    return new Write(
        target,
        false,
        List.of(
            new Write.Clause(
                clause.kind(),
                clause.columns(),
                IntStream.range(first, first + clause.columns().size()).boxed().toList(),
                clause.defaulted(),
                clause.upsert())),
        whole.returning());
  }
}
