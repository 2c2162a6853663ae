package dev.lara.it.files;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Statements that take a file's column for text, as it was before its cells were interpreted. */
class WrittenTextTest {
  @AutoClose private final TestLara lara = new TestLara();

  @BeforeEach
  void writeFile() throws IOException {
    Files.writeString(
        Files.createDirectories(lara.add("f", StoreType.FILES).path()).resolve("t.csv"),
        "len,mass,price,score\nNA,9.5,$5,5\n7,NA,$80,70\n30,120,$7,absent\n4,,$1,8\n");
    lara.execute("CREATE VIEW v AS SELECT * FROM f.t");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SELECT max(nullif(mass, 'NA')::double) AS x FROM f.t                       | 120
          SELECT count(*) AS x FROM f.t WHERE mass <> 'NA'                           | 2
          SELECT count(*) AS x FROM v WHERE mass = 'NA'                              | 1
          SELECT sum(replace(price, '$', '')::int) AS x FROM f.t                     | 93
          SELECT max(len) AS x FROM f.t WHERE mass NOT IN ('NA') AND price LIKE '$%' | 30
          """)
  void aColumnIsTextWhereAStatementNeedsThat(String sql, String answer) {
    lara.queryBothWays(sql).assertIs("x\n" + answer);
  }

  @Test
  void soItIsInAProgram() {
    lara.queryBothWays(
            "LARA { map(filter(f.t as (price; mass); mass = 'NA'); x := length(mass)) union[+] E() }")
        .assertIs("x\n2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT max(mass) FROM f.t WHERE mass <> 'NA'",
        "SELECT max(b.score) FROM f.t a JOIN v b ON a.len = b.len",
        "WITH w AS (SELECT * FROM f.t) SELECT max(b.score) FROM w a, w b",
        "SELECT rank() OVER (ORDER BY score) FROM f.t WHERE len + 1 > 0"
      })
  void numbersAreNotSortedAsTextAnywhere(String sql) {
    lara.assertFails(ErrorKind.BAD_VALUE, sql).hasMessageContaining("sorted as text");
  }
}
