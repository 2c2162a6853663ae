package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.algebra.Lifter;
import dev.lara.algebra.rows.Nodes;
import dev.lara.catalog.Destination;
import dev.lara.catalog.Location;
import dev.lara.catalog.Materialization;
import dev.lara.catalog.MaterializedViews;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.engine.exec.Profile;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.bind.EmbeddedPrograms;
import dev.lara.language.statement.QualifiedName;
import dev.lara.language.statement.Statement;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Plan;
import java.time.Instant;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Computes a materialized view's rows into a new table, and then points the view at that table. */
record Refresh(
    String name,
    String text,
    ZoneId zone,
    Map<String, String> options,
    List<QualifiedName> keys,
    ViewQuery query,
    Context context) {
  /** Any other option is the store's, as in CREATE TABLE. */
  static final List<String> OWN_OPTIONS =
      List.of(Materialization.MAX_STALENESS, Materialization.GROWS_ALONG);

  /** {@code present} is the view as it is, unless this creates it. */
  void run(Location place, Optional<Materialization> present, Execution execution) {
    MaterializedViews views = context.scope().materializedViews();
    Instant asOf = Instant.now();
    List<Materialization.Source> sources =
        query.expression().stream()
            .flatMap(found -> Nodes.tables(found.plan()).stream())
            .map(views::source)
            .distinct()
            .toList();
    Optional<Growth> growth =
        Optional.ofNullable(options.get(Materialization.GROWS_ALONG))
            .map(column -> new Growth(column, this, present));
    List<TableName> earlier = views.made(name, place.store());
    Destination table = views.begin(name, place);
    try {
      PlannedQuery rows = growth.map(Growth::rows).orElse(query.query());
      long count = write(rows, table, execution);

      Table written =
          views
              .table(table.store(), table.name())
              .orElseThrow(
                  () ->
                      new LaraException(
                          ErrorKind.CONFLICT,
                          "another statement has dropped the new rows of " + name));
      checkKept(written, count, execution);
      Optional<Header> ofProgram =
          Optional.of(text)
              .filter(EmbeddedPrograms::isProgram)
              .map(unused -> query.query().header().orElse(written.header()));
      growth.ifPresent(grown -> grown.check(written));
      List<String> keyNames = Writes.match(keys, written.header().names(), table);
      Materialization.Contents contents =
          new Materialization.Contents(
              table.store(),
              table.name(),
              views.source(written).stamp(),
              count,
              asOf,
              fingerprint(),
              sources,
              growth.flatMap(Growth::progress));
      views.publish(
          name,
          DefinitionText.reading(table, ofProgram),
          new Materialization(text, zone, options, keyNames, contents),
          present.isEmpty());
    } finally {
      views.discard(name, table);
    }
    // The table before this one stays for the queries that are reading it.
    views.sweep(
        name,
        place.store(),
        old ->
            earlier.contains(old)
                && present.filter(view -> view.contents().table().equals(old)).isEmpty());
  }

  /**
   * Only a table that the catalog names is known to hold its rows, and not to compute them anew.
   */
  private String fingerprint() {
    List<Table> named = context.scope().tablesRead();
    return query.expression().stream()
            .flatMap(found -> Nodes.tables(found.plan()).stream())
            .allMatch(
                table ->
                    named.stream()
                        .anyMatch(
                            it ->
                                it.store().equals(table.store()) && it.name().equals(table.name())))
        ? query.fingerprint()
        : "";
  }

  private long write(PlannedQuery rows, Destination table, Execution execution) {
    Map<String, String> ofStore = new LinkedHashMap<>(options);
    OWN_OPTIONS.forEach(ofStore::remove);
    List<Name> path =
        Stream.of(table.store(), table.name().schema(), table.name().name())
            .filter(part -> !part.isEmpty())
            .map(part -> new Name(part, Name.Spelling.QUOTED))
            .toList();
    Statement.CreateTable create =
        new Statement.CreateTable(
            new QualifiedName(path, Position.START),
            false,
            false,
            List.of(),
            keys,
            ofStore,
            Optional.empty());
    try (Phase writing = new Phase(execution)) {
      return new CreateTable(create, Optional.of(rows), context)
          .make(List.of(), writing.execution(), new Writing.Trace(Profile.discarding()));
    }
  }

  /** Some layouts do not give back what they were given: a dense array has a row for every cell. */
  private void checkKept(Table written, long count, Execution execution) {
    Plan counting =
        new Plan.Aggregate(
            new Plan.Scan(written, List.of()),
            List.of(),
            List.of(Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT)));
    Object kept;
    try (Phase reading = new Phase(execution)) {
      kept =
          context.runner().get().stream(
                  Lifter.lift(counting),
                  context.scope(),
                  context.settings().query(),
                  reading.execution())
              .toRows()
              .get(0)
              .get(0);
    }
    List<String> columns = query.query().header().orElse(written.header()).names();
    if (!Long.valueOf(count).equals(kept) || !columns.equals(written.header().names())) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "store " + written.store() + " would not keep the view's rows as they are")
          .withDetail(
              "The query gives %d rows of %s, and the store has %s rows of %s."
                  .formatted(count, columns, kept, written.header().names()))
          .withHint("choose another store, format or layout");
    }
  }
}
