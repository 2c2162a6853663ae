package dev.lara.adapter.relational.postgresql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import org.junit.jupiter.api.Test;

/** How conditions on sent rows are written for a planner that has no statistics of them. */
class SentRowsTest {
  private static final Plan SENT = new Plan.Input(1, List.of(DataType.INTEGER, DataType.INTEGER));

  private static Expr is(int column, int value) {
    return Exprs.test(
        ScalarFunction.EQUAL,
        new Expr.Ref(column, DataType.INTEGER),
        new Expr.Literal((long) value, DataType.INTEGER));
  }

  private static String where(Expr condition) {
    String text =
        SqlStatement.write(new Plan.Filter(SENT, condition), "a", PostgresDialect.POSTGRES)
            .orElseThrow()
            .text();
    return text.substring(text.indexOf("WHERE"));
  }

  @Test
  void eachTestUnderAnOrIsHiddenFromThePlanner() {
    assertThat(where(Exprs.or(List.of(Exprs.and(List.of(is(0, 1), is(1, 2))), is(0, 2)))))
        .isEqualTo(
            "WHERE COALESCE(i.c0 = 1, FALSE) AND COALESCE(i.c1 = 2, FALSE) OR COALESCE(i.c0 = 2, FALSE)");
  }

  @Test
  void underNotANullMustStayNull() {
    assertThat(where(Exprs.test(ScalarFunction.NOT, Exprs.or(List.of(is(0, 1), is(1, 2))))))
        .doesNotContain("COALESCE");
  }
}
