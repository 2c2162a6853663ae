package dev.lara.language.statement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatementReaderTest {
  private static final List<String> SAMPLES =
      List.of(
          "CREATE STORE IF NOT EXISTS s TYPE redis OPTIONS ( url 'x' , readOnly true ) NO VALIDATE",
          "CREATE TABLE s . t ( a decimal ( 9 , 2 ) NOT NULL DEFAULT - 1 , b text [ ] , PRIMARY KEY ( a ) )",
          "EXPLAIN ( ANALYZE off , FORMAT json ) CREATE TABLE t KEY ( a ) OPTIONS ( f 'x' ) AS LARA { x }",
          "INSERT INTO \"t\" ( a , b ) VALUES ( 1 , ? )",
          "CREATE OR REPLACE VIEW v AS ( SELECT 1 )",
          "SET search_path TO a . b , c",
          "SHOW TABLES FROM s",
          "SELECT { fn year ( { d 'x' } ) } { fn lcase",
          "KILL 1.5e3 ' \" /* \u0000 \uD83D 99999999999999999999 \"\"");

  @Test
  void aQueryIsPassedOnAsTextWithItsPlace() {
    var insert =
        (Statement.Insert)
            StatementReader.read("INSERT INTO s.t (key, lara)\n  (SELECT 1) UNION SELECT 2");
    assertThat(insert.columns()).map(QualifiedName::toString).containsExactly("key", "lara");
    assertThat(insert.query()).isEqualTo(new Text("(SELECT 1) UNION SELECT 2", new Position(2, 3)));
    assertThat(((Statement.Insert) StatementReader.read("INSERT INTO t (SELECT 1)")).columns())
        .isEmpty();
  }

  @Test
  void readsColumnsWithTheirTypesKeyAndDefaults() {
    var create =
        (Statement.CreateTable)
            StatementReader.read(
                "create table T (a int primary key, \"B\" timestamp(3) with time zone not null, c double precision default -inf)");
    assertThat(create.keys()).map(QualifiedName::toString).containsExactly("a");
    assertThat(create.columns())
        .map(
            c ->
                c.name().last().preferred()
                    + " "
                    + c.type().orElseThrow()
                    + " "
                    + c.nullable()
                    + " "
                    + c.defaultValue().map(Text::content).orElse(""))
        .containsExactly("a integer true ", "B timestamptz false ", "c double true -inf");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SELCT 1                                  | SYNTAX: no statement starts with "SELCT"; did you mean "SELECT"? (line 1, column 1)
          SELECT 'a                                | SYNTAX: this quote is never closed (line 1, column 8)
          CREATE STORE s OPTIONS (a 'b')           | SYNTAX: unexpected "OPTIONS"; expected 'TYPE' (line 1, column 16)
          DROP TABLE                               | SYNTAX: unexpected end of the statement; expected a name
          CREATE TABLE t (a)                       | SYNTAX: the column a needs a type
          CREATE TABLE t (a int UNIQUE)            | UNSUPPORTED: a table's only constraints
          CREATE TABLE t (a int PRIMARY KEY) KEY (a) | SYNTAX: a table has only one key
          ALTER STORE s OPTIONS (a 1, A 2)         | SYNTAX: the option "A" is given twice
          EXPLAIN (FORMAT xml) SELECT 1            | SYNTAX: unexpected "xml"; expected TEXT or JSON or HTML
          GRANT ALL ON t TO ann                    | UNSUPPORTED: Lara has no GRANT
          ALTER TABLE t ADD a int                  | UNSUPPORTED: ALTER TABLE only renames
          ALTER STORE s OPTIONS (password 'a' 'b') | SYNTAX: unexpected text
          """)
  void saysWhatIsWrongAndWhere(String text, String message) {
    assertThatThrownBy(() -> StatementReader.read(text)).hasMessageStartingWith(message);
  }

  @Test
  void refusesWhatIsTooDeepOrTooLong() {
    assertThatThrownBy(() -> StatementReader.read("(".repeat(100_000) + "SELECT 1"))
        .hasMessageStartingWith("LIMIT_EXCEEDED");
    assertThatThrownBy(
            () -> StatementReader.read("SELECT " + " ".repeat(StatementReader.MAX_LENGTH)))
        .hasMessageStartingWith("LIMIT_EXCEEDED");
  }

  /** A sample with a few of its words dropped, or replaced by those of any sample. */
  @Provide
  Arbitrary<String> damagedStatements() {
    List<String> words = Pattern.compile(" ").splitAsStream(String.join(" ", SAMPLES)).toList();
    return Arbitraries.randomValue(
        random -> {
          List<String> parts =
              Arrays.asList(SAMPLES.get(random.nextInt(SAMPLES.size())).split(" ", -1));
          for (int edits = random.nextInt(4); edits > 0; edits--) {
            parts.set(
                random.nextInt(parts.size()),
                random.nextInt(3) == 0 ? "" : words.get(random.nextInt(words.size())));
          }
          return String.join(" ", parts);
        });
  }

  @Property(tries = 5000, seed = "1")
  void damageGivesAStatementOrAPlacedError(@ForAll("damagedStatements") String text) {
    assertParsesOrIsRefused(text);
  }

  @Property(seed = "2")
  void soDoesAnyText(@ForAll String text) {
    assertParsesOrIsRefused(text);
  }

  private static void assertParsesOrIsRefused(String script) {
    for (Text statement : Script.split(script)) {
      try {
        assertThat(StatementReader.read(JdbcEscapes.expand(statement.content()))).isNotNull();
      } catch (LaraException e) {
        assertThat(e.kind()).isIn(ErrorKind.SYNTAX, ErrorKind.UNSUPPORTED, ErrorKind.UNKNOWN_NAME);
        assertThat(e.position()).isPresent();
      }
    }
  }
}
