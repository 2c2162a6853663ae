package dev.lara.server;

import com.google.protobuf.ByteString;
import dev.lara.data.Batch;
import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.jdbc.JdbcTypes;
import dev.lara.jdbc.Parameters;
import dev.lara.plan.Expr;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.UUID;
import org.apache.calcite.avatica.proto.Common;
import org.apache.calcite.avatica.proto.Common.Rep;
import org.jspecify.annotations.Nullable;

/**
 * For Avatica's own clients: a value at a time. Avatica counts times in milliseconds, and the types
 * that it lacks travel as text.
 */
final class PlainEncoding implements Encoding {
  private static final int MICROS_PER_MILLI = 1000;

  @Override
  public Common.AvaticaType type(DataType type) {
    DataType shown = type;
    if (type.kind() == TypeKind.TIMESTAMPTZ) {
      shown = DataType.TIMESTAMP;
    } else if (representation(type) == Rep.STRING) {
      shown = DataType.VARCHAR;
    }
    return Common.AvaticaType.newBuilder()
        .setId(JdbcTypes.code(shown))
        .setName(JdbcTypes.name(shown))
        .setRep(type.kind() == TypeKind.DECIMAL ? Rep.NUMBER : representation(type))
        .build();
  }

  private static Rep representation(DataType type) {
    return switch (type.kind()) {
      case BOOLEAN -> Rep.BOOLEAN;
      case SMALLINT -> Rep.SHORT;
      case INTEGER, DATE, TIME -> Rep.INTEGER;
      case BIGINT, TIMESTAMP, TIMESTAMPTZ -> Rep.LONG;
      case DECIMAL -> Rep.BIG_DECIMAL;
      case REAL -> Rep.FLOAT;
      case DOUBLE -> Rep.DOUBLE;
      case BINARY -> Rep.BYTE_STRING;
      case VARCHAR, INTERVAL, UUID, ARRAY -> Rep.STRING;
    };
  }

  @Override
  public int addRows(Batch batch, int from, int wanted, Common.Frame.Builder frame) {
    int end = Math.min(batch.rows(), from + wanted);
    for (int row = from; row < end; row++) {
      Common.Row.Builder values = Common.Row.newBuilder();
      for (Vector vector : batch.vectors()) {
        Common.TypedValue value = value(vector.get(row), vector.type());
        values.addValue(Common.ColumnValue.newBuilder().setScalarValue(value).addValue(value));
      }
      frame.addRows(values);
    }
    return end;
  }

  private static Common.TypedValue value(@Nullable Object value, DataType type) {
    if (value == null) {
      return Common.TypedValue.newBuilder().setType(Rep.NULL).setNull(true).build();
    }
    Common.TypedValue.Builder typed = Common.TypedValue.newBuilder().setType(representation(type));
    return (switch (type.kind()) {
          case BOOLEAN -> typed.setBoolValue((Boolean) value);
          case SMALLINT, INTEGER, BIGINT, DATE ->
              typed.setNumberValue(LongVector.encode(value, type));
          case TIME, TIMESTAMP, TIMESTAMPTZ ->
              typed.setNumberValue(Math.floorDiv(LongVector.encode(value, type), MICROS_PER_MILLI));
          case REAL -> typed.setNumberValue(Float.floatToIntBits(((Double) value).floatValue()));
          case DOUBLE -> typed.setDoubleValue((Double) value);
          case BINARY -> typed.setBytesValue(ByteString.copyFrom((byte[]) value));
          case DECIMAL, VARCHAR, INTERVAL, UUID, ARRAY ->
              typed.setStringValue(ValueText.format(value));
        })
        .build();
  }

  @Override
  public Expr.Literal parameter(Common.TypedValue value, Optional<DataType> expected) {
    try {
      return Parameters.of(plain(value), expected);
    } catch (SQLException | IllegalArgumentException | DateTimeException e) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "a parameter is not a valid " + value.getType(), e);
    }
  }

  private static @Nullable Object plain(Common.TypedValue value) {
    if (value.getNull() || value.getType() == Rep.NULL) {
      return null;
    }
    long number = value.getNumberValue();
    return switch (value.getType()) {
      case BOOLEAN, PRIMITIVE_BOOLEAN -> value.getBoolValue();
      case BYTE, PRIMITIVE_BYTE, SHORT, PRIMITIVE_SHORT, INTEGER, PRIMITIVE_INT -> (int) number;
      case LONG, PRIMITIVE_LONG -> number;
      case FLOAT, PRIMITIVE_FLOAT -> Float.intBitsToFloat((int) number);
      case DOUBLE, PRIMITIVE_DOUBLE -> value.getDoubleValue();
      case BIG_DECIMAL, NUMBER ->
          value.getStringValue().isEmpty()
              ? BigDecimal.valueOf(number)
              : new BigDecimal(value.getStringValue());
      case STRING, CHARACTER, PRIMITIVE_CHAR -> value.getStringValue();
      case BYTE_STRING -> value.getBytesValue().toByteArray();
      case JAVA_SQL_DATE -> LocalDate.ofEpochDay(number);
      case JAVA_SQL_TIME -> LocalTime.MIDNIGHT.plus(number, ChronoUnit.MILLIS);
      case JAVA_SQL_TIMESTAMP, JAVA_UTIL_DATE ->
          LocalDateTime.ofInstant(Instant.ofEpochMilli(number), ZoneOffset.UTC);
      default ->
          throw new LaraException(
              ErrorKind.UNSUPPORTED, "a parameter cannot be sent as " + value.getType());
    };
  }
}
