package dev.lara.sql.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.Position;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqlTextTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SELECT a::int b c                   | SYNTAX: unexpected "c" (line 1, column 17)
          SELECT 1 +                          | SYNTAX: the query ends too early (line 1, column 11)
          SELECT (1                           | SYNTAX: the query ends too early
          SELECT 1)                           | SYNTAX: unexpected ")" (line 1, column 9)
          SELECT CAST(a, b AS int)            | SYNTAX: unexpected "," (line 1, column 14)
          SELECT a FROM t LIMIT 1, 2          | SYNTAX: unexpected "," (line 1, column 24)
          SELECT $x$ open                     | SYNTAX: this has no closing $x$ (line 1, column 8)
          SELECT E'\\UFFFFFFFF'               | SYNTAX: this text has an escape
          SELECT * FROM LARA { a '}'          | SYNTAX: this has no closing } (line 1, column 15)
          SELECT a COLLATE "de_DE"            | UNSUPPORTED: a collation other than "C"
          TABLE t TABLESAMPLE x (5)           | UNSUPPORTED: the sampling method x
          """)
  void errorsQuoteWhatWasWrittenWhereItWasWritten(String sql, String message) {
    assertThatThrownBy(() -> new SqlText(sql)).hasMessageStartingWith(message);
  }

  @Test
  void parametersKeepTheirWrittenOrderThroughRespelling() {
    SqlText text = new SqlText("SELECT ? AT TIME ZONE ?,\n\t'?' FROM LARA { ? } WHERE ?");
    assertThat(text.parameterCount()).isEqualTo(4);
    assertThat(IntStream.range(0, 3).map(text::parameterIndex)).containsExactly(1, 0, 3);
    assertThat(text.programAt(new Position(2, 11))).contains(new SqlText.Program("LARA { ? }", 2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"(", "f(", "- ", "~ ", "CASE WHEN ", "ARRAY[", "1 ^ ", "(SELECT "})
  void deepNestingIsRefusedRatherThanOverflowingTheStack(String opener) {
    assertThatThrownBy(() -> new SqlText("SELECT " + opener.repeat(100_000) + "1"))
        .hasMessageStartingWith("LIMIT_EXCEEDED");
  }
}
