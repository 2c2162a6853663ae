package dev.lara.adapter.array.tiledb;

import static dev.lara.adapter.array.tiledb.StoreFixture.assertFails;
import static dev.lara.adapter.array.tiledb.StoreFixture.header;
import static dev.lara.adapter.array.tiledb.StoreFixture.row;
import static dev.lara.adapter.array.tiledb.StoreFixture.shipment;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.testkit.Edits;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.plan.ScalarFunction;
import io.tiledb.java.api.Array;
import io.tiledb.java.api.ArraySchema;
import io.tiledb.java.api.ArrayType;
import io.tiledb.java.api.Attribute;
import io.tiledb.java.api.Context;
import io.tiledb.java.api.Datatype;
import io.tiledb.java.api.Dimension;
import io.tiledb.java.api.Domain;
import io.tiledb.java.api.Enumeration;
import io.tiledb.java.api.Layout;
import io.tiledb.java.api.NativeArray;
import io.tiledb.java.api.Pair;
import io.tiledb.java.api.Query;
import io.tiledb.java.api.QueryType;
import io.tiledb.java.api.SubArray;
import io.tiledb.java.api.TileDBError;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Arrays written as another program would, through TileDB's own Java classes. */
class ForeignArraysTest {
  @TempDir Path folder;
  private Context context;
  private StoreFixture fixture;

  private interface Writing {
    void fill(Query query, Array array) throws TileDBError;
  }

  @BeforeEach
  void openStore() throws TileDBError {
    context = new Context();
    fixture = new StoreFixture(folder);
  }

  @AfterEach
  void closeContext() {
    context.close();
  }

  private <T> Dimension<T> dimension(String name, Datatype type, T low, T high, T extent)
      throws TileDBError {
    return new Dimension<>(context, name, type, new Pair<>(low, high), extent);
  }

  private ArraySchema schema(ArrayType type, List<Dimension<?>> dimensions, Attribute... attributes)
      throws TileDBError {
    Domain domain = new Domain(context);
    for (Dimension<?> dimension : dimensions) {
      domain.addDimension(dimension);
    }
    ArraySchema schema = new ArraySchema(context, type);
    schema.setDomain(domain);
    for (Attribute attribute : attributes) {
      schema.addAttribute(attribute);
    }
    return schema;
  }

  private Table write(ArraySchema schema, Writing writing) throws TileDBError {
    String uri = folder.resolve("t").toString();
    Array.create(uri, schema);
    try (Array array = new Array(context, uri, QueryType.TILEDB_WRITE);
        Query query = new Query(array)) {
      query.setLayout(schema.isSparse() ? Layout.TILEDB_UNORDERED : Layout.TILEDB_ROW_MAJOR);
      writing.fill(query, array);
      query.submit();
    }
    return fixture.table("t");
  }

  private void put(Query query, String field, Datatype type, Object values) throws TileDBError {
    query.setDataBuffer(field, new NativeArray(context, values, type));
  }

  private void putOffsets(Query query, String field, long... offsets) throws TileDBError {
    query.setOffsetsBuffer(field, new NativeArray(context, offsets, Datatype.TILEDB_UINT64));
  }

  @Test
  void sparseArrayIsChangedInPlaceAndItsWriterIsNoticed() throws TileDBError {
    Table table =
        write(
            schema(
                ArrayType.TILEDB_SPARSE,
                List.of(
                    dimension("i", Datatype.TILEDB_INT32, 0, 99, 10),
                    dimension("j", Datatype.TILEDB_INT32, 0, 99, 10)),
                new Attribute(context, "v", Datatype.TILEDB_INT32)),
            (query, array) -> {
              put(query, "i", Datatype.TILEDB_INT32, new int[] {1, 1, 2, 2});
              put(query, "j", Datatype.TILEDB_INT32, new int[] {1, 2, 1, 2});
              put(query, "v", Datatype.TILEDB_INT32, new int[] {1, 2, 3, 4});
            });
    Edits.of(fixture.store, "t")
        .update(row -> true, row -> row(row.get(0), row.get(1), 10 * (Long) row.get(2)), "v")
        .run();
    Edits.of(fixture.store, "t").delete(row -> row.get(0).equals(row.get(1))).run();
    assertThat(fixture.read(table)).containsExactlyInAnyOrder(row(1L, 2L, 20L), row(2L, 1L, 30L));

    Runnable writer =
        () -> {
          try (Array array =
                  new Array(context, folder.resolve("t").toString(), QueryType.TILEDB_WRITE);
              Query query = new Query(array)) {
            query.setLayout(Layout.TILEDB_UNORDERED);
            for (String field : List.of("i", "j", "v")) {
              put(query, field, Datatype.TILEDB_INT32, new int[] {7});
            }
            query.submit();
          } catch (TileDBError e) {
            throw new IllegalStateException(e);
          }
        };
    assertFails(
        ErrorKind.CONFLICT,
        "another program",
        Edits.of(fixture.store, "t").delete(row -> true).meanwhile(writer)::run);
    assertThat(fixture.read(table)).hasSize(3);
    ((AtomicStore) fixture.store).truncate(table, new Execution());
    fixture.insert(table, List.of(row(1L, 2L, 5L)));
    assertThat(fixture.read(table)).containsExactly(row(1L, 2L, 5L));
  }

  @Test
  void denseArrayWithAnUnnamedAttributeIsUpdated() throws TileDBError {
    Table table =
        write(
            schema(
                ArrayType.TILEDB_DENSE,
                List.of(dimension("i", Datatype.TILEDB_INT32, 1, 4, 2)),
                new Attribute(context, "", Datatype.TILEDB_FLOAT64)),
            (query, array) -> put(query, "", Datatype.TILEDB_FLOAT64, new double[] {1, 2, 3, 4}));
    Edits.of(fixture.store, "t")
        .update(row -> (Long) row.get(0) % 2 == 0, row -> row(row.get(0), 0.5), "v")
        .run();
    assertThat(fixture.read(table))
        .containsExactly(row(1L, 1.0), row(2L, 0.5), row(3L, 3.0), row(4L, 0.5));
  }

  @Test
  void everyCellOfADenseCubeIsARowAndItsFillIsTheDefault() throws TileDBError {
    Attribute value = new Attribute(context, "v", Datatype.TILEDB_FLOAT64);
    value.setFillValue(-1.0);
    List<Dimension<?>> dimensions = new ArrayList<>();
    for (String name : List.of("x", "y", "z")) {
      dimensions.add(dimension(name, Datatype.TILEDB_INT32, 1, 3, 2));
    }
    Table table =
        write(
            schema(ArrayType.TILEDB_DENSE, dimensions, value).setCellOrder(Layout.TILEDB_COL_MAJOR),
            (query, array) -> {
              query.setSubarray(
                  new SubArray(context, array)
                      .addRange(0, 2, 2, null)
                      .addRange(1, 2, 3, null)
                      .addRange(2, 1, 1, null));
              put(query, "v", Datatype.TILEDB_FLOAT64, new double[] {5, 6});
            });

    assertThat(table.header().keys()).containsExactly("x", "y", "z");
    assertThat(table.header().defaults()).isEqualTo(Map.of("v", -1.0));
    assertThat(fixture.read(table)).hasSize(27);
    assertThat(fixture.where(table, 3, ScalarFunction.GREATER, 0.0))
        .containsExactly(row(2L, 2L, 1L, 5.0), row(2L, 3L, 1L, 6.0));
    assertThat(fixture.where(table, 1, ScalarFunction.NOT_EQUAL, 2L)).hasSize(18);
    assertThat(fixture.where(table, 0, ScalarFunction.GREATER, 3L)).isEmpty();
  }

  @Test
  void anOpenEndedDenseArrayEndsWithWhatWasWritten() throws TileDBError {
    Table table =
        write(
            schema(
                ArrayType.TILEDB_DENSE,
                List.of(dimension("__dim_0", Datatype.TILEDB_UINT64, 0L, -1000L, 10L)),
                new Attribute(context, "", Datatype.TILEDB_UINT8)),
            (query, array) -> {
              query.setSubarray(new SubArray(context, array).addRange(0, 4L, 5L, null));
              put(query, "", Datatype.TILEDB_UINT8, new short[] {200, 7});
            });
    assertThat(table.header().names()).containsExactly("__dim_0", "v");
    assertThat(fixture.read(table)).containsExactly(row(4L, 200L), row(5L, 7L));
  }

  @Test
  void aSparseArrayOfMixedTypesIsReadAndAddedTo() throws TileDBError {
    Table table =
        write(
            schema(
                ArrayType.TILEDB_SPARSE,
                List.of(
                    dimension("gene", Datatype.TILEDB_STRING_ASCII, null, null, null),
                    dimension("at", Datatype.TILEDB_FLOAT32, 0f, 10f, 5f)),
                new Attribute(context, "reads", Datatype.TILEDB_UINT64),
                new Attribute(context, "pair", Datatype.TILEDB_INT8).setCellValNum(2),
                new Attribute(context, "code", Datatype.TILEDB_CHAR).setCellValNum(3)),
            (query, array) -> {
              put(query, "gene", Datatype.TILEDB_STRING_ASCII, "brcatp53");
              putOffsets(query, "gene", 0, 4);
              put(query, "at", Datatype.TILEDB_FLOAT32, new float[] {0.5f, 9f});
              put(query, "reads", Datatype.TILEDB_UINT64, new long[] {-1, 3});
              put(query, "pair", Datatype.TILEDB_INT8, new byte[] {1, 2, -3, 4});
              put(query, "code", Datatype.TILEDB_CHAR, "abcdef");
            });
    List<Object> first =
        row("brca", 0.5, new BigDecimal("18446744073709551615"), List.of(1L, 2L), "abc");
    assertThat(table.header().defaults()).isEmpty();
    assertThat(fixture.where(table, 0, ScalarFunction.LESS, "c")).containsExactly(first);
    assertThat(fixture.where(table, 1, ScalarFunction.LESS_OR_EQUAL, 0.5)).containsExactly(first);

    List<Object> added = row("é", 1.0, BigDecimal.TEN, List.of(5L, 6L), "x");
    fixture.insert(table, List.of(added));
    assertThat(fixture.where(table, 0, ScalarFunction.GREATER, "tp53")).containsExactly(added);
    assertFails(ErrorKind.DUPLICATE_KEY, "brca", () -> fixture.insert(table, List.of(first)));
    assertFails(
        ErrorKind.BAD_VALUE,
        "\"at\"",
        () -> fixture.insert(table, List.of(row("a", 11.0, BigDecimal.ONE, List.of(1L, 1L), ""))));
    assertFails(
        ErrorKind.BAD_VALUE,
        "\"pair\"",
        () -> fixture.insert(table, List.of(row("a", 1.0, BigDecimal.ONE, List.of(1L, 128L), ""))));
    assertFails(
        ErrorKind.BAD_VALUE,
        "\"code\"",
        () ->
            fixture.insert(table, List.of(row("a", 1.0, BigDecimal.ONE, List.of(1L, 1L), "long"))));
    fixture.store.insert(
        table,
        shipment(header(0, "gene varchar", "at real"), List.of(row("z", 2.0))),
        new Execution());
    assertThat(fixture.read(table)).hasSize(4);
  }

  @Test
  void anArrayThatAllowsDuplicatesHasNoKey() throws TileDBError {
    ArraySchema schema =
        schema(
            ArrayType.TILEDB_SPARSE,
            List.of(dimension("i", Datatype.TILEDB_INT16, (short) 0, (short) 9, (short) 2)),
            new Attribute(context, "v", Datatype.TILEDB_INT32));
    schema.setAllowDups(1);
    Table table =
        write(
            schema,
            (query, array) -> {
              put(query, "i", Datatype.TILEDB_INT16, new short[] {1, 1});
              put(query, "v", Datatype.TILEDB_INT32, new int[] {5, 5});
            });
    fixture.insert(table, List.of(row(1L, 5L)));
    assertThat(table.header().keys()).isEmpty();
    assertThat(fixture.read(table)).hasSize(3).containsOnly(row(1L, 5L));
  }

  @Test
  void aTimeFinerThanAMicrosecondNamesTheSettingThatReadsIt() throws TileDBError {
    Table table =
        write(
            schema(
                ArrayType.TILEDB_SPARSE,
                List.of(dimension("month", Datatype.TILEDB_DATETIME_MONTH, -100L, 1000L, 12L)),
                new Attribute(context, "seen", Datatype.TILEDB_DATETIME_NS)),
            (query, array) -> {
              put(query, "month", Datatype.TILEDB_DATETIME_MONTH, new long[] {-1, 13, 14});
              put(
                  query,
                  "seen",
                  Datatype.TILEDB_DATETIME_NS,
                  new long[] {Long.MIN_VALUE, 2_000, 1});
            });
    assertThat(fixture.where(table, 0, ScalarFunction.LESS, LocalDate.of(1971, 2, 15)))
        .containsExactlyInAnyOrder(
            row(LocalDate.of(1969, 12, 1), null),
            row(LocalDate.of(1971, 2, 1), LocalDateTime.of(1970, 1, 1, 0, 0, 0, 2_000)));
    assertFails(ErrorKind.BAD_VALUE, "columns: {seen: bigint}", () -> fixture.read(table));

    StoreFixture retyped =
        new StoreFixture(
            folder,
            Map.of(
                "t",
                new TableConfig(List.of(), Map.of(), Map.of("seen", DataType.BIGINT), Map.of())));
    assertThat(retyped.read(retyped.table("t"))).contains(row(LocalDate.of(1971, 3, 1), 1L));
  }

  @Test
  void anEnumerationReadsAsItsLabels() throws TileDBError {
    ArraySchema schema =
        schema(ArrayType.TILEDB_SPARSE, List.of(dimension("i", Datatype.TILEDB_INT32, 0, 9, 2)));
    schema.addEnumeration(
        new Enumeration(
            context,
            "colours",
            io.tiledb.java.api.Constants.TILEDB_VAR_NUM,
            Datatype.TILEDB_STRING_ASCII,
            false,
            new NativeArray(context, "redgreen", Datatype.TILEDB_STRING_ASCII),
            BigInteger.valueOf(8),
            new NativeArray(context, new long[] {0, 3}, Datatype.TILEDB_UINT64),
            BigInteger.valueOf(16)) {});
    Attribute colour = new Attribute(context, "colour", Datatype.TILEDB_INT8);
    colour.setEnumerationName("colours");
    schema.addAttribute(colour);
    Table table =
        write(
            schema,
            (query, array) -> {
              put(query, "i", Datatype.TILEDB_INT32, new int[] {1, 2});
              put(query, "colour", Datatype.TILEDB_INT8, new byte[] {1, 0});
            });
    assertThat(fixture.read(table)).containsExactlyInAnyOrder(row(1L, "green"), row(2L, "red"));
  }

  @Test
  void aDamagedArrayIsAnErrorThatNamesIt() throws IOException {
    Table table = fixture.create("t", header(1, "k integer", "v double"), List.of(row(1L, 2.0)));
    Files.delete(Workspace.list(folder.resolve("t/__fragments")).get(0).resolve("a0.tdb"));
    assertFails(ErrorKind.STORE_ERROR, "arr.t", () -> fixture.read(table));
  }

  private Table writeOne(Layout cellOrder) throws TileDBError {
    List<Dimension<?>> dimensions =
        List.of(
            dimension("x", Datatype.TILEDB_INT32, 1, 100, 10),
            dimension("y", Datatype.TILEDB_INT32, 1, 100, 10));
    return write(
        schema(
                ArrayType.TILEDB_SPARSE,
                dimensions,
                new Attribute(context, "v", Datatype.TILEDB_INT32))
            .setCellOrder(cellOrder),
        (query, array) -> {
          for (String field : List.of("x", "y", "v")) {
            put(query, field, Datatype.TILEDB_INT32, new int[] {1});
          }
        });
  }

  @Test
  void anArrayInHilbertOrderIsReadAndAddedTo() throws TileDBError {
    Table table = writeOne(Layout.TILEDB_HILBERT);
    fixture.insert(table, List.of(row(90L, 3L, 2L), row(3L, 90L, 3L), row(50L, 50L, 4L)));
    assertThat(fixture.where(table, 0, ScalarFunction.LESS, 10L))
        .containsExactlyInAnyOrder(row(1L, 1L, 1L), row(3L, 90L, 3L));
    assertFails(
        ErrorKind.DUPLICATE_KEY,
        "(50, 50)",
        () -> fixture.insert(table, List.of(row(50L, 50L, 5L))));
  }

  @Test
  void aPathThatTheBindingsWouldGarbleIsRefused() throws TileDBError, IOException {
    assumeTrue(System.getProperty("sun.jnu.encoding").equals("UTF-8"));
    writeOne(Layout.TILEDB_ROW_MAJOR);
    Files.move(folder.resolve("t"), folder.resolve("😀"));
    assertFails(ErrorKind.UNSUPPORTED, "beyond U+FFFF", () -> fixture.table("😀"));
  }
}
