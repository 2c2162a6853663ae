package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.it.harness.Rows;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Statement;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class TempLimitTest {
  private static final String ROWS =
      " AS SELECT g, random() AS a, random() AS b, random() AS c, random() AS d FROM generate_series(1, %s) g";

  @TempDir Path folder;

  @Test
  void aFullTempRefusesAWriteAndKeepsItsTables() throws Exception {
    try (ServedLara server = new ServedLara(folder, "tempLimit: 100MB");
        Connection reader = server.connect("rita");
        Statement statement = reader.createStatement()) {
      statement.execute("CREATE TABLE small" + ROWS.formatted(5000));
      assertThatThrownBy(() -> statement.execute("CREATE TABLE large" + ROWS.formatted(10_000_000)))
          .hasMessageStartingWith("LIMIT_EXCEEDED");
      assertThat(Rows.read(statement.executeQuery("SELECT count(*) FROM small")).single())
          .isEqualTo(5000L);
      statement.execute("CREATE TABLE large" + ROWS.formatted(10));
    }
  }

  @Test
  @Tag("heavy")
  void aReadersTempIsLimitedUnasked() throws IOException {
    try (ServedLara server = new ServedLara(folder, "")) {
      assertThat(server.outcome("rita", "CREATE TABLE large" + ROWS.formatted(60_000_000)))
          .startsWith("LIMIT_EXCEEDED");
    }
  }
}
