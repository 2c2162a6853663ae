package dev.lara.server;

import dev.lara.data.Batch;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.jdbc.JdbcTypes;
import dev.lara.jdbc.remote.Wire;
import dev.lara.plan.Expr;
import dev.lara.session.Prepared;
import java.sql.ResultSetMetaData;
import java.sql.Types;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.avatica.proto.Common;

/** How one client's values travel. */
interface Encoding {
  Common.AvaticaType type(DataType type);

  /** Adds some rows of a batch to a frame, and gives the position after the last one added. */
  int addRows(Batch batch, int from, int wanted, Common.Frame.Builder frame);

  Expr.Literal parameter(Common.TypedValue value, Optional<DataType> expected);

  /** For Lara's driver: whole batches, and types by their own names. */
  Encoding EXACT =
      new Encoding() {
        @Override
        public Common.AvaticaType type(DataType type) {
          return Wire.encode(type);
        }

        @Override
        public int addRows(Batch batch, int from, int wanted, Common.Frame.Builder frame) {
          frame.addRows(Wire.toRow(batch));
          return batch.rows();
        }

        @Override
        public Expr.Literal parameter(Common.TypedValue value, Optional<DataType> expected) {
          return Wire.decodeLiteral(value);
        }
      };

  default Common.Signature.Builder signature(Header header) {
    Common.Signature.Builder signature = Common.Signature.newBuilder();
    signature.getCursorFactoryBuilder().setStyle(Common.CursorFactory.Style.LIST);
    for (Column column : header.columns()) {
      DataType type = column.type();
      signature.addColumns(
          Common.ColumnMetaData.newBuilder()
              .setOrdinal(signature.getColumnsCount())
              .setLabel(column.name())
              .setColumnName(column.name())
              .setNullable(
                  column.nullable()
                      ? ResultSetMetaData.columnNullable
                      : ResultSetMetaData.columnNoNulls)
              .setSigned(true)
              .setSearchable(true)
              .setReadOnly(true)
              .setPrecision(JdbcTypes.precision(type))
              .setScale(JdbcTypes.scale(type))
              .setDisplaySize(JdbcTypes.displaySize(type))
              .setColumnClassName(JdbcTypes.javaClass(type).getName())
              .setType(type(type)));
    }
    return signature;
  }

  default Common.Signature signature(Prepared.Signature prepared) {
    Common.Signature.Builder signature = signature(prepared.header().orElse(Header.of(List.of())));
    for (Optional<DataType> type : prepared.parameters()) {
      signature.addParameters(
          Common.AvaticaParameter.newBuilder()
              .setName("?" + signature.getParametersCount())
              .setParameterType(type.map(JdbcTypes::code).orElse(Types.JAVA_OBJECT))
              .setTypeName(type.map(DataType::toString).orElse("any"))
              .setClassName(
                  type.<Class<?>>map(JdbcTypes::javaClass).orElse(Object.class).getName()));
    }
    return signature
        .setStatementType(
            prepared.batchable() ? Common.StatementType.INSERT : Common.StatementType.SELECT)
        .build();
  }
}
