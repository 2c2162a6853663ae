package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.header;
import static dev.lara.adapter.files.TestFolder.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Store;
import dev.lara.adapter.TableName;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FolderTableTest extends FolderFixture {
  @Test
  void filesAreMatchedByNameAndTheirTypesWidened() {
    folder
        .put("t/a.csv", "id,price,note,code\n1,5,,7\n")
        .put("t/_SUCCESS", "")
        .put("t/README.md", "Hello");
    folder.put("t/deep/b.csv", "code;Price;ID;note\nx;2,5;2;3\n");
    assertThat(folder.columns()).isEqualTo("id bigint, price double, note bigint, code varchar");
    assertThat(folder.rows()).containsExactly("1|5.0|NULL|7", "2|2.5|3|x");
    assertFails(() -> folder.insert(List.of()), ErrorKind.UNSUPPORTED, "folder");
    try (Store store = folder.store()) {
      assertFails(() -> store.drop(TestFolder.table(store)), ErrorKind.UNSUPPORTED, "folder");
    }
  }

  @Test
  void aConditionOnAFoldersValueSkipsItsFiles() {
    folder.put("t/year=2025/city=S%C3%A3o Paulo/a.csv", "due\n2026-01-01\n");
    folder
        .put(
            "t/year=2026/city=__HIVE_DEFAULT_PARTITION__/a.csv",
            "due\n2026-01-02\n2026-01-03\noops\n")
        .with("sample", "1");
    assertThat(folder.columns()).isEqualTo("due date, year bigint, city varchar");
    folder.assertUnreadable("t/year=2026/", "line 4");
    assertThat(folder.rowsWhere("year", ScalarFunction.LESS, 2026L))
        .containsExactly("2026-01-01|2025|São Paulo");
  }

  @Test
  void parquetFilesAreMatchedToo() {
    new TestFolder(folder.path.resolve("t/k=1"))
        .create(header(0, "a integer"), List.of(row(1L)), "format", "parquet");
    new TestFolder(folder.path.resolve("t/k=2"))
        .create(header(0, "b varchar", "a double"), List.of(row("x", 0.5)), "format", "parquet");
    assertThat(folder.rows()).containsExactly("1.0|NULL|1", "0.5|x|2");
  }

  @Test
  void aNewFileIsSeenByTheNextStatement() {
    try (Store store = folder.put("t/a.csv", "n\n1\n").store()) {
      Plan scan = Plan.Scan.of(TestFolder.table(store));
      folder.put("t/b.csv", "n\n2\n");
      assertThat(TestFolder.format(TestFolder.run(store, scan, Map.of())))
          .containsExactly("1", "2");
    }
  }

  @Test
  void noFileIsLeftOutWithoutAWord() {
    folder
        .put("t/a.csv", "n\n1\n")
        .put("t/b.csv.bz2", "BZh")
        .assertUnreadable("b.csv.bz2", "tables.t.format");
    assertThat(folder.with("format", "csv").rows()).containsExactly("1");
    assertFails(folder.put("t/_delta_log/0.json", "{}")::rows, ErrorKind.UNSUPPORTED, "Delta");
  }

  @Test
  void amountsInSeveralUnitsAreNotAddedUp() {
    folder.put("t/a.csv", "cost,share,fee\n$5,5%,$1\n").put("t/b.csv", "cost,share,fee\n€7,7,2\n");
    assertThat(folder.columns()).isEqualTo("cost varchar, share varchar, fee bigint");
    assertThat(folder.rows()).containsExactly("$5|5%|1", "€7|7|2");
  }

  @Test
  void aFileIsNotCountedBesideItsCompressedCopy() {
    folder.put("t/a.csv", "n\n1\n").put("t/a.csv.gz", "unread");
    folder.assertUnreadable("t/a.csv.gz", "a copy of a.csv");
  }

  @Test
  void aFileKeepsTheNameThatAFolderShares() {
    try (Store store =
        folder.put("t/a.csv", "n\n1\n").csv("n\n2\n").put("empty/notes.md", "").store()) {
      assertThat(store.tables()).map(TableName::name).containsExactly("t", "t/");
      assertThat(store.describe(TableName.of("t/"))).isPresent();
    }
    assertThat(folder.rows()).containsExactly("2");
  }
}
