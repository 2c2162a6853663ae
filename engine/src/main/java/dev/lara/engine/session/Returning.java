package dev.lara.engine.session;

import static java.util.Objects.requireNonNull;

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
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.NamedType;
import dev.lara.data.Shipment;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.engine.exec.Profile;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.sql.text.Phrase;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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
    Table table = target.table();
    Table own = NamedColumns.ownDigitsOf(table);
    this.changed = columnsOf(own, columns);
    Table exact =
        new Table(STORE, table.name(), changed, new Handle(NamedColumns.of(own), Optional.empty()));
    this.current = Shipment.of(changed, List.of());
    this.buffers = target.context.buffers();
    // The store gives each value with its blanks, whichever way the query reads its numbers.
    Map<String, NamedType> named = new HashMap<>(NamedColumns.of(table));
    NamedColumns.withoutLength(table).forEach(name -> named.put(name, NamedType.WITH_BLANKS));
    this.query =
        target.plan(
            target.sql("SELECT ? FROM " + target.aliased(), list),
            new Table(
                STORE,
                table.name(),
                columnsOf(table, columns),
                new Handle(named, Optional.of(exact).filter(unused -> !own.equals(table)))),
            new ChangedRows(),
            sql -> target.context.settings().conventions().present(sql.returning()));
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

  private static Header columnsOf(Table table, List<Integer> columns) {
    return Header.of(columns.stream().map(table.header().columns()::get).toList());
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
  private record Handle(Map<String, NamedType> namedTypes, Optional<Table> exact)
      implements NamedColumns {
    @Override
    public Table withOwnDigits(Table table) {
      return exact.orElse(table);
    }
  }

  /**
   * Some columns of the changed rows, with a {@code numeric}'s digits as the decimal that a scan
   * expects.
   */
  private static Batch read(Batch rows, Plan.Scan scan) {
    List<Vector> columns = new ArrayList<>();
    for (int column : scan.columns()) {
      Vector stored = rows.vector(column);
      DataType type = scan.table().header().types().get(column);
      if (stored.type().equals(type)) {
        columns.add(stored);
        continue;
      }
      VectorBuilder fitted = new VectorBuilder(type);
      IntStream.range(0, rows.rows()).forEach(row -> fitted.append(fit(stored.get(row), type)));
      columns.add(fitted.build());
    }
    return new Batch(rows.rows(), columns);
  }

  private static @Nullable Object fit(@Nullable Object digits, DataType type) {
    if (digits instanceof List<?> elements) {
      return elements.stream()
          .map(element -> fit(element, requireNonNull(type.element())))
          .toList();
    } else if (digits == null) {
      return null;
    }
    Object fitted = ValueText.parse(digits.toString(), type);
    if (ValueOrder.compare(fitted, new BigDecimal(digits.toString())) != 0) {
      throw new LaraException(ErrorKind.BAD_VALUE, digits + " does not fit " + type);
    }
    return fitted;
  }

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
          if (!scan.table().header().equals(changed)) {
            // The query can be run again with the values' own digits only until it has given rows.
            try (BatchStream all = current.open()) {
              for (Batch batch = all.next(); batch != null; batch = all.next()) {
                var unused = read(batch, scan);
              }
            }
          }
          return Shipments.map(current, changed, batch -> read(batch, scan)).open();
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
