package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.Servers;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SqliteWritesTest extends WithStore {
  SqliteWritesTest() {
    super(StoreType.SQLITE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "ON CONFLICT REPLACE", "ON CONFLICT IGNORE"})
  void aTriggerResolvesItsOwnConflictsButARepeatedKeyStillFails(String clause) {
    Servers.execute(
        "jdbc:sqlite:" + db.path(),
        "CREATE TABLE t (id int PRIMARY KEY " + clause + ", kind text)",
        "CREATE TABLE kinds (kind text PRIMARY KEY)",
        """
        CREATE TRIGGER note BEFORE INSERT ON t BEGIN
          SELECT RAISE(IGNORE) WHERE NEW.id < 0;
          INSERT OR IGNORE INTO kinds VALUES (NEW.kind);
        END
        """);
    assertThat(lara.update("INSERT INTO db.t VALUES (1, 'a'), (2, 'a'), (-1, 'b')")).isEqualTo(2);
    lara.assertFails(ErrorKind.DUPLICATE_KEY, "INSERT INTO db.t VALUES (3, 'c'), (1, 'c')");
    assertThat(stored("SELECT * FROM t")).containsExactly("1,a", "2,a");
    assertThat(stored("SELECT * FROM kinds")).containsExactly("a");
  }

  @Test
  void aNumericWithoutAPrecisionIsNotRounded() {
    db.executeNative("CREATE TABLE t (n numeric);");
    lara.execute("INSERT INTO db.t VALUES (0.0000000004), (2.00)");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO db.t VALUES (0.1234567890123456789)")
        .hasMessageContaining("15 digits");
    assertThat(stored("SELECT n IN (4e-10, 2), typeof(n) FROM t"))
        .containsExactly("1,real", "1,integer");
  }
}
