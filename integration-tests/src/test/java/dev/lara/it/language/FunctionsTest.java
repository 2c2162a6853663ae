package dev.lara.it.language;

import static dev.lara.it.language.Programs.lara;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.TestLara;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Functions over tables, imports and {@code if} blocks. */
class FunctionsTest {
  private static final String X = "X := [(1, 10.0), (2, 0.5)] as (c; v = 0.0);\n";

  @AutoClose private static final TestLara LARA = new TestLara();

  @TestFactory
  Stream<DynamicTest> cases() {
    return Programs.cases(LARA, "functions");
  }

  @Test
  void plansACallAsIfItWereWrittenOut() {
    LARA.execute("CREATE TABLE m AS " + lara("[(1, 1, 1.0), (2, 1, 3.0)] as (r, c; v = 0.0)"));
    String called =
        """
        function product(A, B) { P := A(i, k; v) join[*] B(k, j; v); P union[+] E(i, j) }
        filter(product(m, m); i = 2) union[+] E(j)""";
    String written = "filter(m(i, k; v) join[*] m(k, j; v) union[+] E(i, j); i = 2) union[+] E(j)";
    assertThat(LARA.explain(lara(called)).fragments())
        .isEqualTo(LARA.explain(lara(written)).fragments());
  }

  @Test
  void pointsAtTheCallAndQuotesTheFunction() {
    LARA.assertFails(
            ErrorKind.UNKNOWN_NAME,
            lara(
                X
                    + """
                    import 'tools.lara';
                    function outer_one(T) := inner_one(T);
                      outer_one(X);
                    library 'tools.lara' is '
                    function inner_one(T) := map(T; v := w);'"""))
        .hasMessageContainingAll(
            "\"w\"",
            "(line 4, column 3)",
            "In inner_one (line 2, column 38 of tools.lara):\n  function inner_one(T)",
            "In outer_one:\n  function outer_one(T)");
  }

  @Test
  void pointsIntoALibraryThatDoesNotParse() {
    LARA.assertFails(ErrorKind.SYNTAX, lara("import 'a.lara'; 1; library 'a.lara' is '\nx := ;'"))
        .hasMessageContainingAll("(line 1, column 7)", "line 2, column 6 of a.lara");
  }

  @Test
  void opensNoFileItself() {
    String file = LARA.write("tools.lara", "function one() := 1;").toString();
    LARA.assertFails(ErrorKind.UNKNOWN_NAME, lara("import '" + file + "'; one()"))
        .hasMessageContaining("did not come with the program");
  }

  @Test
  void refusesCallsThatMultiplyWithoutBound() {
    StringBuilder program = new StringBuilder(X + "function f0(T) := T union[+] T;");
    for (int i = 1; i < 30; i++) {
      program.append("function f%d(T) := f%d(f%2$d(T));".formatted(i, i - 1));
    }
    LARA.assertFails(ErrorKind.LIMIT_EXCEEDED, lara(program + "f29(X)"));
  }

  @Test
  void sqlReadsTheCatalogBeforeAVariableOfTheProgram() {
    LARA.execute("CREATE TABLE twin AS SELECT 1 AS v");
    String twin = "twin := [(1, 20)] as (k; v = 0);";
    String query = "sql('SELECT sum(v) AS v FROM %s') as (; v = 0)";
    LARA.query(lara(twin + query.formatted("twin"))).assertIs("v\n1");
    LARA.query(lara(twin + query.formatted(":twin"))).assertIs("v\n20");
    LARA.query(lara(twin + "function f(twin) := " + query.formatted("twin") + "; f(twin)"))
        .assertIs("v\n20");
  }

  @Test
  void storesTheBranchThatRuns() {
    LARA.execute(
        "CREATE TABLE chosen AS " + lara(X + "if X[1] < 0 { X } else { mapnz(X; s := 'a') }"));
    LARA.query("SELECT * FROM chosen").assertIs("c,s\n1,a\n2,a");
  }
}
