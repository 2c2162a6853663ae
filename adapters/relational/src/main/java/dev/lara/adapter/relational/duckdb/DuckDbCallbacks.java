package dev.lara.adapter.relational.duckdb;

import static dev.lara.data.DataType.VARCHAR;

import dev.lara.adapter.relational.function.FloatFunctions;
import dev.lara.adapter.relational.function.JavaFunction;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.builtin.Casts;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.duckdb.DuckDBDataChunkReader;
import org.duckdb.DuckDBFunctions;
import org.duckdb.DuckDBReadableVector;
import org.duckdb.DuckDBScalarFunctionBuilder;
import org.duckdb.DuckDBWritableVector;

/** The Java functions that DuckDB calls for casts and checked arithmetic. */
final class DuckDbCallbacks {
  /** (a value in its {@link Wire} form, its type's name). */
  static final JavaFunction TO_TEXT =
      JavaFunction.of(
          "to_text",
          VARCHAR,
          a -> Casts.toText(Wire.decode(a.text(0), type(a.text(1))), type(a.text(1))),
          VARCHAR,
          VARCHAR);

  /** (a text, a type's name), giving the value in its {@link Wire} form. */
  static final JavaFunction FROM_TEXT =
      JavaFunction.of(
          "from_text",
          VARCHAR,
          a ->
              Wire.encode(
                  Casts.fromText(a.text(0), type(a.text(1)), ZoneOffset.UTC), type(a.text(1))),
          VARCHAR,
          VARCHAR);

  /** The product of exact numbers that are listed with commas. */
  static final JavaFunction PRODUCT =
      JavaFunction.of("product", VARCHAR, a -> product(a.text(0)), VARCHAR);

  private static final Map<String, DataType> TYPES = new ConcurrentHashMap<>();

  /** Far more digits than any result holds, so that only a long run of fractions is rounded. */
  private static final MathContext PRODUCT_DIGITS = new MathContext(4 * DataType.MAX_PRECISION);

  private DuckDbCallbacks() {}

  static void register(Connection connection) throws SQLException {
    DuckDbBuiltins.register(connection);
    DuckDbRatios.register(connection);
    for (JavaFunction function :
        Lists.concat(FloatFunctions.ALL, List.of(TO_TEXT, FROM_TEXT, PRODUCT))) {
      try (DuckDBScalarFunctionBuilder builder = DuckDBFunctions.scalarFunction()) {
        for (DataType parameter : function.parameters()) {
          builder.withParameter(parameter.kind().javaClass());
        }
        builder
            .withName(function.name())
            .withReturnType(function.result().kind().javaClass())
            .withVectorizedFunction((input, output) -> apply(function, input, output))
            .register(connection);
      }
    }
  }

  private static void apply(
      JavaFunction function, DuckDBDataChunkReader input, DuckDBWritableVector output) {
    List<DataType> parameters = function.parameters();
    List<Object> values = new ArrayList<>();
    JavaFunction.Arguments arguments = new JavaFunction.Arguments(values);
    for (int row = 0; row < input.rowCount(); row++) {
      values.clear();
      for (int i = 0; i < parameters.size() && !input.vector(i).isNull(row); i++) {
        values.add(read(input.vector(i), row, parameters.get(i)));
      }
      if (values.size() < parameters.size()) {
        output.setNull(row);
        continue;
      }
      Object result = function.body().apply(arguments);
      if (result instanceof Double number) {
        output.setDouble(row, number);
      } else {
        output.setString(row, (String) result);
      }
    }
  }

  private static Object read(DuckDBReadableVector vector, int row, DataType type) {
    return switch (type.kind()) {
      case DOUBLE -> vector.getDouble(row);
      default -> vector.getString(row);
    };
  }

  private static DataType type(String name) {
    return TYPES.computeIfAbsent(name, unused -> DataType.parse(name).orElseThrow());
  }

  private static String product(String factors) {
    BigDecimal product =
        Arrays.stream(factors.split(",", -1))
            .map(BigDecimal::new)
            .reduce(BigDecimal.ONE, (a, b) -> a.multiply(b, PRODUCT_DIGITS));
    int digits = product.precision() - product.scale();
    if (product.signum() == 0 || digits < -DataType.MAX_PRECISION) {
      return "0";
    } else if (digits > DataType.MAX_PRECISION) {
      throw new LaraException(ErrorKind.BAD_VALUE, "a product is out of range");
    }
    return product.toPlainString();
  }
}
