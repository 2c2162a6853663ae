package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.relational.function.FloatFunctions;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import java.util.regex.Pattern;

/**
 * Short names for the expressions that give PostgreSQL's answer at DuckDB's own speed. A macro
 * repeats its operands, so only those that {@link #canRepeat} may be passed. A temporary macro
 * hides one of the same name from the file's own views, hence the prefix.
 */
final class DuckDbMacros {
  static final String DEFINITIONS =
      """
      CREATE TEMP MACRO lara_no_overflow(result, operands) AS CASE
        WHEN NOT isfinite(result) THEN CASE
          WHEN len(list_filter(operands, lambda x: NOT isfinite(x))) > 0 THEN result
          ELSE error('BAD_VALUE: %1$s') END
        ELSE result END;
      CREATE TEMP MACRO lara_quotient(a, b) AS CASE WHEN b = 0 AND isnan(a) THEN a ELSE a / b END;
      CREATE TEMP MACRO lara_to_double(x) AS x::VARCHAR::DOUBLE;
      CREATE TEMP MACRO lara_sum_of_reals(l) AS list_inner_product(l, list_transform(l, lambda x: 1::FLOAT));
      CREATE TEMP MACRO lara_moment_text(x) AS coalesce(epoch_us(x)::VARCHAR, x::VARCHAR);
      CREATE TEMP MACRO lara_wall_time(x) AS coalesce(make_timestamp(epoch_us(x)), x::TIMESTAMP);
      CREATE TEMP MACRO lara_instant(x) AS coalesce(make_timestamptz(epoch_us(x)), x::TIMESTAMPTZ);
      CREATE TEMP MACRO lara_finite(x) AS CASE WHEN isinf(x)
        THEN error('BAD_VALUE: an infinite date or timestamp has no such number') ELSE x END;
      CREATE TEMP MACRO lara_year(x) AS year(x) - (year(x) <= 0)::INTEGER;
      CREATE TEMP MACRO lara_isoyear(x) AS isoyear(x) - (isoyear(x) <= 0)::INTEGER;
      CREATE TEMP MACRO lara_decade(x) AS floor(year(x) / 10)::BIGINT;
      CREATE TEMP MACRO lara_first_year(n, years) AS (n - (n > 0)::INTEGER) * years + 1;
      CREATE TEMP MACRO lara_interval_months(x) AS year(x) * 12 + month(x);
      CREATE TEMP MACRO lara_interval_micros(x) AS (hour(x) * 60 + minute(x)) * 60000000 + microsecond(x);
      """
          .formatted(FloatFunctions.OUT_OF_RANGE);

  /** Bounds how far nested macros can multiply an operand. */
  private static final int REPEATABLE_LENGTH = 200;

  /** Finds what must be computed once. A match inside a literal only costs speed. */
  private static final Pattern UNREPEATABLE =
      Pattern.compile("random\\(|\\(SELECT |lara_no_overflow\\(.*lara_no_overflow\\(");

  private DuckDbMacros() {}

  static boolean canRepeat(Sql operand) {
    return operand.text().length() <= REPEATABLE_LENGTH && isStable(operand);
  }

  /** Whether an operand may be repeated, whatever its length. */
  static boolean isStable(Sql operand) {
    return !UNREPEATABLE.matcher(operand.text()).find();
  }

  /** A call of a macro of one operand, on any operand. The element of a list is computed once. */
  static Sql call(DataType type, String macro, Sql operand) {
    return Sql.atom(
        type, canRepeat(operand) ? macro + "($0)" : "[" + macro + "(m) FOR m IN [$0]][1]", operand);
  }
}
