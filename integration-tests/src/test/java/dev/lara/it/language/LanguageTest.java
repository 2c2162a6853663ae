package dev.lara.it.language;

import static dev.lara.it.language.Programs.lara;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.TestLara;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The corners of the language that the paper's cases and the random programs do not reach. */
class LanguageTest {
  @AutoClose private static final TestLara LARA = new TestLara();

  @TestFactory
  Stream<DynamicTest> cases() {
    return Programs.cases(LARA, "language");
  }

  /**
   * The paper's table of support bounds. A default of 0 annihilates multiplication, and 1 does not.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      i    | i    | 1 | 1 | 1,10 2,3 3,7
      i    | i    | 1 | 0 | 1,10 3,7
      i    | i    | 0 | 1 | 1,10 2,3
      i    | i    | 0 | 0 | 1,10
      i    | i, k | 1 | 1 |
      i    | i, k | 1 | 0 | 1,1,10 3,1,7
      i    | i, k | 0 | 1 |
      i    | i, k | 0 | 0 | 1,1,10
      i, j | i    | 1 | 1 |
      i, j | i    | 1 | 0 |
      i, j | i    | 0 | 1 | 1,1,10 2,1,3
      i, j | i    | 0 | 0 | 1,1,10
      i, j | i, k | 1 | 1 |
      i, j | i, k | 1 | 0 |
      i, j | i, k | 0 | 1 |
      i, j | i, k | 0 | 0 | 1,1,1,10
      """)
  void boundsTheSupportOfAJoin(
      String leftKeys, String rightKeys, int leftDefault, int rightDefault, String rows) {
    String program =
        lara(
            "[(1, %1$s2), (2, %1$s3)] as (%2$s; v = %3$d) strict join[*] [(1, %4$s5), (3, %4$s7)] as (%5$s; v = %6$d)"
                .formatted(
                    leftKeys.contains(",") ? "1, " : "",
                    leftKeys,
                    leftDefault,
                    rightKeys.contains(",") ? "1, " : "",
                    rightKeys,
                    rightDefault));
    if (rows == null) {
      LARA.assertFails(ErrorKind.UNBOUNDED_SUPPORT, "EXPLAIN " + program);
    } else {
      assertThat(LARA.queryBothWays(program).lines())
          .containsExactlyInAnyOrder(rows.split(" ", -1));
    }
  }

  @Test
  void anErrorShowsItsPlaceTheHeadingsAndAMend() {
    LARA.assertFails(
            ErrorKind.DEFAULTS_DIFFER,
            """
        LARA {
          A := [(1, 2.0)] as (k; v = inf);
          A union[min] mapnz(A; v := v default 0)
        }""")
        .hasMessage(
            """
        DEFAULTS_DIFFER: the default of "v" is inf on the left and 0.0 on the right (line 3, column 5)
            A union[min] mapnz(A; v := v default 0)
              ^
          Left:  (k bigint; v double = inf)
          Right: (k bigint; v double = 0.0)
          Hint: choose one with mapnz(...; v := v default 0.0), or combine all entries with join""");
  }

  @Test
  void anErrorInsideSqlPointsIntoItsText() {
    LARA.assertFails(
            ErrorKind.UNKNOWN_NAME, "SELECT * FROM LARA {\n sql('SELECT nothing') as (k;) } AS t")
        .hasMessageContaining("line 2, column 14");
  }

  @Test
  void aFalseClaimComesWithItsCounterExample() {
    LARA.assertFails(
            ErrorKind.FALSE_PROPERTY,
            lara("operator mean(a, b) := (a + b) / 2 is associative; 1 join[mean] 2"))
        .hasMessageContaining(
            "With a = 1, b = 1, c = 2: mean(mean(a, b), c) is 1.5, but mean(a, mean(b, c)) is 1.25");
  }

  /** Enough rows for several batches, so that parts are folded apart and put together again. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      identity ''              | in key order, in sequence
      associative, identity '' | in key order, in parallel parts
      """)
  void foldsInKeyOrder(String claims, String manner) {
    String program =
        lara(
            """
        operator glue(a, b) := a || b is %s;
        Digits := ext(ident(30000); g := r %% 3; s := cast(r %% 10 as text));
        map(Digits union[glue] E(g); s := if s = '' then '' else md5(s))"""
                .formatted(claims));
    assertThat(LARA.explain(program).on("engine").nativeQuery()).isEqualTo("fold glue " + manner);
    Rows folded = LARA.query(program);
    assertThat(folded.size()).isEqualTo(3);
    folded.assertMatches(LARA.query(program.replace("[glue]", "[concat]")), false);
  }

  @Test
  void foldsInAnyOrderWhatIsAlsoCommutative() {
    String program =
        lara(
            "operator plus(a, b) := a + b is associative, commutative, identity 0; mapnz(ident(30000); v := r) union[plus] E()");
    assertThat(LARA.explain(program).on("engine").nativeQuery())
        .isEqualTo("fold plus in any order, in parallel parts");
    assertThat(LARA.query(program).single()).isEqualTo(30000L * 30001 / 2);
  }

  @Test
  void aRandomTableIsTheSameAtEachUseAndNewAtEachIteration() {
    List<Rows> outputs =
        LARA.results(
            lara(
                "R := mapnz(ident(3); v := rand()); R join[-] R; for i in 1 .. 2 { mapnz(ident(1); v := 1 + rand()) }"));
    assertThat(outputs.get(0).values()).isEmpty();
    assertThat(outputs.get(1).values()).isNotEqualTo(outputs.get(2).values());
  }

  @Test
  void chainsDoNotGrowExponentially() {
    String table = "A := [(1, 1.0, 2.0), (2, inf, 0.0)] as (k; v = 0.0, w = 0.0);";
    LARA.query(lara(table + "map(".repeat(40) + "A" + "; v := v + v)".repeat(40)))
        .assertIs("k,v\n1,1099511627776\n2,inf");
    LARA.query(lara(table + "A join[*] ".repeat(11) + "A(k; w, v)")).assertIs("k,v,w\n1,2,2048");
  }

  @Test
  void aDifferenceWithAConstantKeepsItsColumn() {
    LARA.queryBothWays(
            lara("A := [(1, 3)] as (k; v = 0); B := A union[+] A; (5 join[-] B) join[+] B"))
        .assertIs("k,v");
  }

  @Test
  void longProgramsAreComputedInParts() {
    String program =
        "X := [(1, 0.5)] as (k; v = 0.0);"
            + "X := mapnz(X union[+] [(1, 1.0)] as (k; v = 0.0); v := v + 1);".repeat(60)
            + "X";
    LARA.query(lara(program)).assertIs("k,v\n1,120.5");
  }
}
