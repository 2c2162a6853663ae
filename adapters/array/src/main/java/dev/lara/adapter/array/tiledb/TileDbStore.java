package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A folder of arrays. It keeps nothing open between statements, so it sees what others write. */
final class TileDbStore implements AtomicStore {
  /**
   * A table's handle: what translating needs to know of its array.
   *
   * @param numbersRows whether it is a table of Lara's without keys
   * @param columns how many of the table's columns are stored, and not hidden ones
   */
  record Shape(boolean dense, List<Integer> dimensionColumns, boolean numbersRows, int columns) {
    static Shape of(Layout layout) {
      List<Integer> dimensions =
          IntStream.range(0, layout.columns().size())
              .filter(i -> layout.columns().get(i).isDimension())
              .boxed()
              .toList();
      return new Shape(
          layout.schema().dense(), dimensions, layout.numbersRows(), layout.columns().size());
    }
  }

  /** The key under which a statement keeps its one view of an array. */
  private record Snapshot(Path root, TableName table) {}

  private final StoreConfig config;
  private final Path root;
  private final ArrayFolder folder;

  TileDbStore(StoreConfig config) {
    this.config = config;
    this.root = config.path();
    this.folder = new ArrayFolder(root);
  }

  @Override
  public String name() {
    return config.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.ARRAY;
  }

  @Override
  public void ping() {
    requireFolder();
    TileDb.load(name());
  }

  private void requireFolder() {
    if (Files.exists(root) && !(Files.isDirectory(root) && Files.isReadable(root))) {
      throw new LaraException(
          ErrorKind.STORE_UNAVAILABLE,
          "store " + name() + ": " + root + " is not a folder that can be read");
    }
    if (ArrayFolder.isArray(root)) {
      throw new LaraException(
              ErrorKind.BAD_CATALOG, "store " + name() + ": " + root + " is itself an array")
          .withHint("set path to the folder that holds it");
    }
  }

  @Override
  public List<TableName> tables() {
    requireFolder();
    return guarded("store " + name(), () -> folder.tables().stream().map(TableName::of).toList());
  }

  @Override
  public Optional<Table> describe(TableName table) {
    requireFolder();
    if (!table.schema().isEmpty()) {
      return Optional.empty();
    }
    return guarded("store " + name(), () -> folder.find(table.name()))
        .flatMap(
            path ->
                on(table, () -> folder.open(table.name()).map(array -> describe(table, array))));
  }

  private Table describe(TableName table, OpenArray array) {
    try (array) {
      Layout layout = Layout.of(array, config.table(table));
      return new Table(name(), table, layout.header(), Shape.of(layout));
    }
  }

  @Override
  public TableStatistics statistics(Table table) {
    return on(
        table.name(),
        () -> {
          try (OpenTable open = open(table)) {
            return open.read(() -> ArrayStatistics.of(open.array(), open.layout()));
          }
        });
  }

  @Override
  public Translation translate(Plan plan) {
    return ScanRequest.of(plan)
        .filter(request -> request.table().store().equals(name()))
        .<Translation>map(Read::new)
        .orElse(new Translation.Declined("TileDB only picks columns, and rows by ranges or keys"));
  }

  @Override
  public long create(
      TableName table, Shipment rows, Map<String, String> options, Execution execution) {
    requireWritable(table);
    return on(
        table, () -> new TableWriter(folder, execution).create(table.name(), rows, options, false));
  }

  @Override
  public long replace(
      TableName table, Shipment rows, Map<String, String> options, Execution execution) {
    requireWritable(table);
    return on(
        table, () -> new TableWriter(folder, execution).create(table.name(), rows, options, true));
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    requireWritable(table.name());
    return on(
        table.name(),
        () -> new TableWriter(folder, execution).insert(table, () -> open(table), rows));
  }

  @Override
  public RowIdentity identify(Table table) {
    if (!((Shape) table.handle()).numbersRows()) {
      return RowIdentity.ofKey(table);
    }
    // The stored numbers do not serve, since inserts that ran at the same time share them.
    String name = "lara:position";
    while (table.header().names().contains(name)) {
      name += "_";
    }
    List<Column> columns = new ArrayList<>(table.header().columns());
    columns.add(new Column(name, DataType.BIGINT, false));
    Header header = new Header(columns, List.of(), table.header().defaults());
    return new RowIdentity(new Table(name(), table.name(), header, table.handle()), List.of(name));
  }

  @Override
  public Edit edit(Table table, Execution execution) {
    ArrayEdit edit = begin(table, execution);
    return new Edit() {
      @Override
      public void apply(List<Change> changes) {
        change(table.name(), () -> edit.apply(changes));
      }

      @Override
      public void close() {
        edit.close();
      }
    };
  }

  @Override
  public void truncate(Table table, Execution execution) {
    try (ArrayEdit edit = begin(table, execution)) {
      change(table.name(), edit::truncate);
    }
  }

  private ArrayEdit begin(Table table, Execution execution) {
    requireWritable(table.name());
    return on(table.name(), () -> new ArrayEdit(folder, table, () -> open(table), execution));
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    requireWritable(name);
    TileDb.load(name());
    try (Execution.Resource lock = guarded(subject(table.name()), () -> folder.lock(execution))) {
      OpenTable open = on(table.name(), () -> open(table));
      open.close();
      change(name, () -> folder.publish(open.array().path(), name.name()));
    }
  }

  @Override
  public void drop(Table table) {
    requireWritable(table.name());
    change(table.name(), () -> folder.remove(table.name().name()));
  }

  @Override
  public void close() {}

  private void requireWritable(TableName table) {
    if (config.readOnly()) {
      throw new LaraException(ErrorKind.DENIED, "store " + name() + " is read-only");
    }
    requireFolder();
    if (!table.schema().isEmpty()) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME,
          "no schema \"" + table.schema() + "\" in store " + name() + ", which has none");
    }
  }

  private OpenArray openArray(Table table) {
    return folder
        .open(table.name().name())
        .orElseThrow(() -> Fault.conflict("it was dropped or renamed"));
  }

  private OpenTable open(Table table) {
    try (OpenArray array = openArray(table)) {
      return checked(table, array);
    }
  }

  /** Adds a user to an array, if it still has the shape that a statement was planned on. */
  private OpenTable checked(Table table, OpenArray array) {
    Layout layout = Layout.of(array, config.table(table.name()));
    Header header = layout.header();
    if (!Shape.of(layout).equals(table.handle())
        || !header.columns().equals(table.header().columns().subList(0, header.columns().size()))
        || !header.keys().equals(table.header().keys())) {
      throw Fault.conflict("its columns changed");
    }
    return new OpenTable(array.retain(), layout);
  }

  /** Work on an array's files. */
  private interface FileWork {
    void run() throws IOException;
  }

  private void change(TableName table, FileWork work) {
    try {
      work.run();
    } catch (Fault e) {
      throw e.about(subject(table));
    } catch (IOException | UncheckedIOException e) {
      throw new LaraException(
          ErrorKind.STORE_ERROR,
          subject(table) + ": " + (e instanceof IOException ? e : e.getCause()),
          e);
    }
  }

  private String subject(TableName table) {
    return "table " + name() + "." + table;
  }

  private <T> T on(TableName table, Supplier<T> work) {
    TileDb.load(name());
    return guarded(subject(table), work);
  }

  /** Names the subject in each fault of this store. Those of the rows' source pass unchanged. */
  private static <T> T guarded(String subject, Supplier<T> work) {
    try {
      return work.get();
    } catch (Fault e) {
      throw e.about(subject);
    } catch (UncheckedIOException e) {
      throw new LaraException(ErrorKind.STORE_ERROR, subject + ": " + e.getCause(), e);
    }
  }

  private final class Read implements NativeQuery {
    private final ScanRequest request;

    Read(ScanRequest request) {
      this.request = request;
    }

    @Override
    public String text() {
      return ScanText.of(request);
    }

    @Override
    public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
      Table table = request.table();
      OpenTable open =
          on(
              table.name(),
              () -> {
                Snapshot key = new Snapshot(root, table.name());
                try (OpenArray array =
                    execution.share(key, OpenArray.class, () -> openArray(table)).retain()) {
                  return checked(table, array);
                }
              });
      ArrayScan scan;
      try (open) {
        scan =
            on(
                table.name(),
                () ->
                    open.read(
                        () ->
                            new ArrayScan(
                                open.array(), open.layout(), request, inputs, execution)));
      }
      return new BatchStream() {
        @Override
        public @Nullable Batch next() {
          return guarded(
                  subject(table.name()), () -> open.read(() -> Optional.ofNullable(scan.next())))
              .orElse(null);
        }

        @Override
        public void close() {
          scan.close();
        }
      };
    }
  }
}
