package dev.lara.adapter.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.TableName;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.testkit.AtomicStoreContract;
import dev.lara.adapter.testkit.Edits;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OwnFileEditTest extends AtomicStoreContract {
  @TempDir Path folder;

  @Override
  protected Store open(boolean readOnly) {
    return new FilesStoreFactory()
        .create(new StoreConfig("f", folder, readOnly, Map.of("path", "."), Map.of()));
  }

  private void replace(
      TableName name, Header header, List<List<Object>> rows, Map<String, String> options) {
    store.replace(name, shipment(header, rows), options, new Execution());
  }

  @ParameterizedTest
  @ValueSource(strings = {"tsv", "jsonl", "parquet", "xlsx"})
  void rowsKeepTheirPlacesAndTheFileItsFormat(String format) {
    replace(
        TableName.of("t"),
        Header.of(KEYED.columns().subList(0, 1)),
        List.of(row(1L)),
        Map.of("format", format));
    put(KEYED, numbered(0, 4));
    Edits.of(store, "t")
        .delete(row -> value(row) == 0)
        .update(row -> value(row) == 2, plus(10), "v")
        .insert(numbered(0, 1))
        .run();
    store.rename(table("t"), TableName.of("u"), new Execution());
    assertThat(Edits.rows(store, table("u")))
        .extracting(row -> row.get(0))
        .containsExactly(1L, 12L, 3L, 0L);
    assertThat(table("u").header().keys()).isEqualTo(KEYED.keys());
    assertThat(folder.resolve("u." + format)).exists();
    assertFails(
        ErrorKind.UNSUPPORTED,
        () -> replace(TableName.of("u"), KEYED, List.of(), Map.of("format", "csv")));
    store.truncate(table("u"), new Execution());
    assertRows("u", List.of());
  }

  @Test
  void sheetIsChangedAndReplacedBesideTheOthers() {
    TableName second = new TableName("t", "b");
    replace(new TableName("t", "a"), KEYED, numbered(0, 2), Map.of("format", "xlsx"));
    replace(second, KEYED, numbered(0, 3), Map.of());
    replace(second, Header.of(KEYED.columns().subList(0, 1)), List.of(row(1L), row(2L)), Map.of());
    Edits.of(store, "t.b").delete(row -> value(row) == 1).run();
    assertThat(Edits.rows(store, store.describe(second).orElseThrow())).containsExactly(row(2L));
    assertRows("t", numbered(0, 2));
  }

  @Test
  void replaceThatWasKilledBeforeOrAfterItsRenameLeavesAWholeTable() throws IOException {
    Header old = put(KEYED, numbered(0, 2)).header();
    Path sidecar = folder.resolve(".lara/t.csv.json");
    Path draft = Files.writeString(folder.resolve(".lara/new"), "x\n007\n");
    Header fresh =
        new Header(List.of(new Column("x", DataType.VARCHAR, false)), List.of("x"), Map.of());
    new Sidecar(fresh, FileOptions.NONE, List.of(Sidecar.State.of(draft, 1)))
        .writeBeside(Sidecar.read(sidecar), "t.csv", sidecar);
    assertThat(table("t").header()).isEqualTo(old);
    Files.move(draft, folder.resolve("t.csv"), StandardCopyOption.ATOMIC_MOVE);
    assertThat(table("t").header()).isEqualTo(fresh);
    assertRows("t", List.of(row("007")));
  }
}
