package dev.lara.adapter.relational;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Translation;
import dev.lara.adapter.relational.duckdb.ChunkReader;
import dev.lara.adapter.relational.duckdb.DuckDbDatabase;
import dev.lara.adapter.relational.duckdb.DuckDbDialect;
import dev.lara.adapter.relational.duckdb.DuckDbSession;
import dev.lara.adapter.relational.duckdb.Loader;
import dev.lara.adapter.relational.jdbc.Cursor;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.SqlQuery;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.hub.HeldTable;
import dev.lara.hub.Hub;
import dev.lara.plan.Plan;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The site that runs whatever no store does: a private DuckDB that starts on first use. It accepts
 * every plan over inputs, loads no extension, and touches no file outside its spill folder. One hub
 * serves any number of threads.
 */
public final class DuckDbHub implements Hub, AutoCloseable {
  private static final String NAME = "hub";

  private final DuckDbDatabase database;
  private final AtomicLong tableCount = new AtomicLong();

  /** A hub with DuckDB's own memory limit, which spills to the system's temporary folder. */
  public DuckDbHub() {
    this(OptionalLong.empty(), DuckDbDatabase.defaultSpillParent());
  }

  /**
   * A hub that spills what does not fit its memory.
   *
   * @param spillFolder where it makes a private folder, which closing removes
   */
  public DuckDbHub(long memoryLimitBytes, Path spillFolder) {
    this(OptionalLong.of(memoryLimitBytes), spillFolder);
  }

  /** As the others, for a limit that may be absent. */
  public DuckDbHub(OptionalLong memoryLimitBytes, Path spillFolder) {
    database = DuckDbDatabase.inMemory("the hub", memoryLimitBytes, spillFolder);
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public SiteKind kind() {
    return SiteKind.COLUMNAR;
  }

  @Override
  public Translation translate(Plan plan) {
    return SqlQuery.translate(plan, NAME, DuckDbDialect.INSTANCE, this::open);
  }

  @Override
  public HeldTable hold(Shipment rows, Execution execution) {
    return fill(
        rows.header(),
        execution,
        (session, table) -> Loader.load(session, "memory", table, rows, execution, batch -> {}));
  }

  @Override
  public HeldTable hold(
      NativeQuery hubQuery, Header header, Map<Integer, Shipment> inputs, Execution execution) {
    SqlStatement statement = ((SqlQuery) hubQuery).statement();
    try (Inputs held = new Inputs(statement, inputs, execution)) {
      return fill(
          header,
          execution,
          (session, table) -> session.materialize(table, statement, held::table));
    }
  }

  private interface Filler {
    long fill(DuckDbSession session, String table) throws SQLException;
  }

  private Held fill(Header header, Execution execution, Filler filler) {
    String table = "held" + tableCount.incrementAndGet();
    try (DuckDbSession session = database.session()) {
      return new Held(table, header, session.call(execution, () -> filler.fill(session, table)));
    } catch (RuntimeException | Error e) {
      drop(table);
      throw e;
    }
  }

  private BatchStream open(
      SqlStatement statement, Execution execution, Map<Integer, Shipment> inputs) {
    Inputs held = new Inputs(statement, inputs, execution);
    DuckDbSession session = database.session();
    return Cursor.open(
        execution,
        session,
        new ChunkReader(session, statement, held::table),
        () -> {
          session.close();
          held.close();
        });
  }

  private void drop(String table) {
    database.cleanUp("DROP TABLE IF EXISTS " + table);
  }

  @Override
  public void close() {
    database.close();
  }

  /** The tables that one query reads, of which it drops those that it had to make. */
  private final class Inputs implements Execution.Resource {
    private final Map<Integer, Held> byId = new HashMap<>();
    private final IdentityHashMap<Shipment, Held> made = new IdentityHashMap<>();

    Inputs(SqlStatement statement, Map<Integer, Shipment> inputs, Execution execution) {
      try {
        for (Plan.Input input : statement.inputs()) {
          Shipment rows = Shipments.of(input, inputs);
          byId.put(
              input.id(),
              rows instanceof Held held && held.isIn(DuckDbHub.this)
                  ? held
                  : made.computeIfAbsent(rows, unused -> (Held) hold(rows, execution)));
        }
      } catch (RuntimeException | Error e) {
        close();
        throw e;
      }
    }

    String table(Plan.Input input) {
      return requireNonNull(byId.get(input.id())).table;
    }

    @Override
    public void close() {
      made.values().forEach(Held::close);
    }
  }

  private final class Held implements HeldTable {
    private final String table;
    private final Header header;
    private final long rows;
    private final AtomicBoolean dropped = new AtomicBoolean();

    Held(String table, Header header, long rows) {
      this.table = table;
      this.header = header;
      this.rows = rows;
    }

    boolean isIn(Site hub) {
      return DuckDbHub.this.equals(hub);
    }

    @Override
    public Header header() {
      return header;
    }

    @Override
    public OptionalLong rowCount() {
      return OptionalLong.of(rows);
    }

    /** A scan never blocks for long, so closing it is enough to stop it. */
    @Override
    public BatchStream open() {
      NativeQuery scan = (NativeQuery) translate(new Plan.Input(0, header.types()));
      return scan.open(new Execution(), Map.of(0, this));
    }

    @Override
    public void close() {
      if (dropped.compareAndSet(false, true)) {
        drop(table);
      }
    }
  }
}
