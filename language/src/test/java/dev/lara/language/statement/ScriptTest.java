package dev.lara.language.statement;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.Position;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptTest {
  @Test
  void splitsOnlyAtSemicolonsOutsideQuotesCommentsAndBraces() {
    String script =
        """
        SELECT ';', "a;b", E'\\';' -- not; here
        ; /* nor; here */ LARA { x := 1; for i in 1 .. 2 { x := x; } x };;
          SELECT 'end\\'; SELECT '😀' -- done
        """;
    assertThat(Script.split(script))
        .containsExactly(
            new Text("SELECT ';', \"a;b\", E'\\';'", new Position(1, 1)),
            new Text("LARA { x := 1; for i in 1 .. 2 { x := x; } x }", new Position(2, 19)),
            new Text("SELECT 'end\\'", new Position(3, 3)),
            new Text("SELECT '😀'", new Position(3, 18)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"SELECT 1", "SELECT ';", "LARA { x;", "SELECT 1; /* ;", "SELECT \"a;"})
  void waitsForTheRest(String text) {
    assertThat(Script.isComplete(text)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "-- nothing", "SELECT 1; -- done", "SELECT 'it''s';", "SELECT 1 /**/;"})
  void knowsAWholeStatement(String text) {
    assertThat(Script.isComplete(text)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CREATE STORE s TYPE redis OPTIONS (url 'redis://:hunter2@localhost')",
        "CREATE STORE s TYPE redis OPTIONS (url 'redis://me:hun/ter2@localhost')",
        "alter store s options (PASSWORD 'hunter2')",
        "alter store s options (pasword 'hunter2')",
        "CRAETE STORE s TYPE x OPTIONS (url 'jdbc:x://h/d?password=hunter2')",
        "CREATE STORE s OPTIONS (url 'x, password 'hunter2')",
        "SELECT 1; ALTER STORE s OPTIONS (password hunter2)",
        "CREATE OR REPLACE STORE a TYPE x OPTIONS (pasword 'hunter2')",
        "EXPLAIN CREATE STORE a TYPE x OPTIONS (pasword 'hunter2')",
        "ALTER STORE a SET pasword = 'hunter2'"
      })
  void hidesAPasswordEvenInAMalformedStatement(String text) {
    assertThat(Script.redacted(text)).doesNotContain("ter2").endsWith("...");
  }

  @Test
  void leavesOtherStatementsWhole() {
    for (String text :
        List.of(
            "SELECT password FROM store", "CREATE TABLE t OPTIONS (format 'csv') AS VALUES (1)")) {
      assertThat(Script.redacted(text)).isEqualTo(text);
    }
  }
}
