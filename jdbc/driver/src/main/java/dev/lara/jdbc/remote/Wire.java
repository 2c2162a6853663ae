package dev.lara.jdbc.remote;

import com.google.protobuf.Message;
import com.google.protobuf.UnsafeByteOperations;
import dev.lara.data.Batch;
import dev.lara.data.BatchCodec;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.jdbc.JdbcTypes;
import dev.lara.plan.Expr;
import dev.lara.session.Prepared;
import java.sql.ResultSetMetaData;
import java.time.DateTimeException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.avatica.proto.Common;
import org.apache.calcite.avatica.proto.Responses;
import org.jspecify.annotations.Nullable;

/**
 * Avatica's messages as Lara's client and server use them.
 *
 * <p>A client that opens its connection with {@link #VERSION_KEY} gets what plain Avatica lacks:
 *
 * <ul>
 *   <li>Exact values. A frame's rows and each parameter are columnar batches, since Avatica has no
 *       microseconds, intervals or UUIDs, and boxes every value.
 *   <li>Cancelling. The client numbers each run below zero in {@link #RUN_HEADER}, and can close
 *       that "statement" from another thread while the run's request is still unanswered.
 *   <li>Several results. A fetch's offset says which result of the run it is for.
 * </ul>
 */
public final class Wire {
  public static final String CONTENT_TYPE = "application/octet-stream";
  public static final String VERSION_KEY = "lara.wire";
  public static final String VERSION = "1";
  public static final String RUN_HEADER = "Lara-Run";

  /** Where the statement's text begins in its file, as {@code line:column}. */
  public static final String ORIGIN_HEADER = "Lara-Origin";

  private static final int MAX_TYPE_LENGTH = 100;

  private Wire() {}

  public static byte[] wrap(Message message) {
    return Common.WireMessage.newBuilder()
        .setName(nameOf(message))
        .setWrappedMessage(message.toByteString())
        .build()
        .toByteArray();
  }

  /** From the descriptor, since a jar that shades its libraries gives the classes other names. */
  public static String nameOf(Message message) {
    var type = message.getDescriptorForType();
    return type.getFile().getOptions().getJavaPackage()
        + (type.getName().endsWith("Request") ? ".Requests$" : ".Responses$")
        + type.getName();
  }

  public static Common.TypedValue encode(Expr.Literal literal) {
    Batch batch =
        Batch.of(
            List.of(literal.type()),
            List.of(Collections.<@Nullable Object>singletonList(literal.value())));
    return encode(batch).toBuilder().setStringValue(literal.type().toString()).build();
  }

  public static Expr.Literal decodeLiteral(Common.TypedValue value) {
    DataType type = type(value.getStringValue());
    Batch batch = BatchCodec.decode(value.getBytesValue().toByteArray(), List.of(type));
    try {
      if (batch.rows() == 1) {
        return new Expr.Literal(batch.vector(0).get(0), type);
      }
    } catch (DateTimeException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, "a parameter is not a valid " + type, e);
    }
    throw new LaraException(ErrorKind.BAD_VALUE, "a parameter must have one value");
  }

  public static Common.Row toRow(Batch batch) {
    return Common.Row.newBuilder()
        .addValue(Common.ColumnValue.newBuilder().setScalarValue(encode(batch)))
        .build();
  }

  static Batch toBatch(Common.Row row, List<DataType> types) {
    return BatchCodec.decode(row.getValue(0).getScalarValue().getBytesValue().toByteArray(), types);
  }

  private static Common.TypedValue encode(Batch batch) {
    return Common.TypedValue.newBuilder()
        .setType(Common.Rep.BYTE_STRING)
        .setBytesValue(UnsafeByteOperations.unsafeWrap(BatchCodec.encode(batch)))
        .build();
  }

  static Header header(Common.Signature signature) {
    return Header.of(
        signature.getColumnsList().stream()
            .map(
                column ->
                    new Column(
                        column.getLabel(),
                        type(column.getType()),
                        column.getNullable() != ResultSetMetaData.columnNoNulls))
            .toList());
  }

  static Prepared.Signature signature(Common.Signature signature) {
    return new Prepared.Signature(
        signature.getParametersList().stream()
            .map(parameter -> DataType.parse(parameter.getTypeName()))
            .toList(),
        signature.getColumnsCount() == 0 ? Optional.empty() : Optional.of(header(signature)),
        signature.getStatementType() == Common.StatementType.INSERT);
  }

  /** A name that a type is shown under travels apart, where an earlier driver overlooks it. */
  public static Common.AvaticaType encode(DataType type) {
    Common.AvaticaType.Builder encoded =
        Common.AvaticaType.newBuilder()
            .setId(JdbcTypes.code(type))
            .setName(shownAs(type, null).toString());
    DataType innermost = type;
    while (innermost.element() != null) {
      innermost = innermost.element();
    }
    if (innermost.named() != null && !innermost.named().isEnum()) {
      encoded.getComponentBuilder().setName(innermost.named().name());
    }
    return encoded.build();
  }

  private static DataType type(Common.AvaticaType type) {
    DataType carrier = type(type.getName());
    return type.hasComponent()
        ? shownAs(carrier, NamedType.of(type.getComponent().getName()))
        : carrier;
  }

  private static DataType shownAs(DataType type, @Nullable NamedType name) {
    return type.element() == null
        ? type.shownAs(name)
        : DataType.array(shownAs(type.element(), name));
  }

  private static DataType type(String name) {
    return Optional.of(name)
        .filter(text -> text.length() <= MAX_TYPE_LENGTH)
        .flatMap(DataType::parse)
        .orElseThrow(
            () ->
                new LaraException(
                    ErrorKind.UNSUPPORTED, "the other side sent a type that this release lacks"));
  }

  /** An error without its stack trace, which is the server's business. */
  public static Responses.ErrorResponse encode(LaraException error) {
    return Responses.ErrorResponse.newBuilder()
        .setErrorMessage(error.getMessage())
        .setSqlState(error.sqlState())
        .setSeverity(Common.Severity.ERROR_SEVERITY)
        .setHasExceptions(true)
        .build();
  }

  static LaraException decode(Responses.ErrorResponse error) {
    String message = error.getErrorMessage();
    return Arrays.stream(ErrorKind.values())
        .filter(kind -> message.startsWith(kind + ": "))
        .findFirst()
        .map(kind -> new LaraException(kind, message.substring((kind + ": ").length())))
        .map(
            known ->
                error.getSqlState().length() == 5 ? known.withSqlState(error.getSqlState()) : known)
        .orElseGet(() -> new LaraException(ErrorKind.STORE_ERROR, "the server says: " + message));
  }
}
