package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.Translation;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.NamedType;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Profile;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.sql.text.Phrase;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The RETURNING list of a statement: a query over the rows that the statement has changed. */
final class Returning {
  private static final String STORE = "changed rows";

  private final Header changed;
  private final PlannedQuery query;
  private final Buffers buffers;

  /** The rows of the run whose list is being computed. */
  private volatile Shipment current;

  Returning(ChangeTarget target, List<Integer> columns, boolean readsOtherTables) {
    Phrase list = target.syntax.returning();
    this.changed = Header.of(columns.stream().map(target.table().header().columns()::get).toList());
    this.current = Shipment.of(changed, List.of());
    this.buffers = target.context.buffers();
    this.query =
        target.plan(
            target.sql("SELECT ? FROM " + target.aliased(), list),
            new Table(
                STORE, target.table().name(), changed, new Handle(NamedColumns.of(target.table()))),
            new ChangedRows(),
            target.context.settings().conventions());
    String hint =
        "RETURNING reads only the changed rows, as in RETURNING " + target.syntax.alias() + ".*";
    try {
      var unused = query.header();
    } catch (LaraException e) {
      throw readsOtherTables && e.kind() == ErrorKind.UNKNOWN_NAME ? e.withHint(hint) : e;
    }
    // PostgreSQL would give the other tables' columns too, and show a subquery the old rows.
    if ((readsOtherTables && list.hasStar(false)) || query.tables().contains(target.table())) {
      throw target.at(list.position(), new LaraException(ErrorKind.UNSUPPORTED, hint));
    }
  }

  PlannedQuery query() {
    return query;
  }

  /** A place for the changed rows. */
  Spool newRows(Execution execution) {
    return Spool.create(changed, buffers, execution);
  }

  /** Computes the whole result, so that an error in it can still undo the statement. */
  synchronized Shipment of(Shipment rows, List<Expr.Literal> parameters, Execution execution) {
    current = rows;
    try (Phase reading = new Phase(execution)) {
      return Spool.of(
          query.runForOne(parameters, reading.execution(), Profile.discarding()),
          buffers,
          execution);
    }
  }

  /** The changed rows have the named types of their table. */
  private record Handle(Map<String, NamedType> namedTypes) implements NamedColumns {}

  /** Lets the query scan those rows. */
  private final class ChangedRows implements Store {
    @Override
    public Translation translate(Plan plan) {
      if (!(plan instanceof Plan.Scan scan)) {
        return new Translation.Declined("changed rows can only be scanned");
      }
      return new NativeQuery() {
        @Override
        public String text() {
          return "SCAN " + STORE;
        }

        @Override
        public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
          return Shipments.map(
                  current,
                  changed,
                  batch ->
                      new Batch(batch.rows(), scan.columns().stream().map(batch::vector).toList()))
              .open();
        }
      };
    }

    @Override
    public String name() {
      return STORE;
    }

    @Override
    public SiteKind kind() {
      return SiteKind.KEY_VALUE_EMBEDDED;
    }

    @Override
    public List<TableName> tables() {
      return List.of();
    }

    @Override
    public Optional<Table> describe(TableName name) {
      return Optional.empty();
    }

    @Override
    public long create(
        TableName name, Shipment rows, Map<String, String> options, Execution execution) {
      throw readOnly();
    }

    @Override
    public long insert(Table table, Shipment rows, Execution execution) {
      throw readOnly();
    }

    @Override
    public void drop(Table table) {
      throw readOnly();
    }

    private LaraException readOnly() {
      return new LaraException(ErrorKind.DENIED, STORE + " can only be read");
    }

    @Override
    public void ping() {}

    @Override
    public void close() {}
  }
}
