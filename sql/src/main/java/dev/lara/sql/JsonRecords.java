package dev.lara.sql;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.RowValues;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.sql.text.Form;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/**
 * {@code jsonb_to_record}, {@code jsonb_populate_record} and their kin, which make rows of JSON
 * objects.
 */
record JsonRecords(BindContext source, String function) {
  static boolean populates(SqlNode node) {
    return node instanceof SqlCall call
        && Syntax.operatorName(call).matches("jsonb?_populate_record(set)?");
  }

  /** Binds a call of {@link dev.lara.sql.text.Form#RECORDS}, whose alias lists the columns. */
  static RowSource listed(SqlCall form, ExprBinder exprs, BindContext source) {
    JsonRecords records = new JsonRecords(source, Syntax.operatorName(form.operand(0)));
    List<Expr> arguments = exprs.bindAll(Syntax.operands(form.operand(0)));
    if (arguments.size() != 1) {
      throw new LaraException(ErrorKind.TYPE_MISMATCH, records.function + " takes one JSON value");
    }
    List<String> texts = form.getOperandList().stream().skip(1).map(Syntax::text).toList();
    List<String> names =
        IntStream.range(0, texts.size() / 2).mapToObj(i -> texts.get(2 * i)).toList();
    return records.rows(
        arguments.get(0),
        names,
        (object, i) ->
            records.field(
                object,
                names.get(i),
                value -> TypeBinder.cast(value, texts.get(2 * i + 1), source)));
  }

  /**
   * Binds a call whose first argument has the columns, and the values of those that an object
   * lacks.
   */
  static RowSource populated(SqlCall call, ExprBinder exprs, BindContext source) {
    JsonRecords records = new JsonRecords(source, Syntax.operatorName(call));
    if (call.operandCount() != 2) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH, records.function + " takes a row and a JSON value");
    }
    RowValues.Fields base = records.base(call.operand(0), exprs);
    Scalars scalars = source.scalars();
    return records.rows(
        exprs.bind(call.operand(1)),
        base.names(),
        (object, i) -> {
          Expr old = base.values().get(i);
          Expr given =
              records.field(object, base.names().get(i), value -> records.cast(value, old.type()));
          Expr absent =
              scalars.call(
                  "is null", scalars.call("->", object, Literals.text(base.names().get(i))));
          return Literals.isNull(old) ? given : scalars.call("case", absent, old, given);
        });
  }

  /** The fields of {@code NULL::table}, or of a row. */
  private RowValues.Fields base(SqlNode row, ExprBinder exprs) {
    if (Form.CAST.is(row) && Literals.isNull(exprs.bind(Syntax.operands(row).get(0)))) {
      List<String> name = List.of(Syntax.text(Syntax.operands(row).get(1)).split("\\.", -1));
      BoundQuery table =
          new FromBinder(source)
              .table(new SqlIdentifier(name, row.getParserPosition()), Scope.EMPTY)
              .query();
      return new RowValues.Fields(
          Exprs.TRUE,
          table.names(),
          table.plan().types().stream().<Expr>map(Literals::nullOf).toList());
    }
    return RowValues.fieldsOf(exprs.bind(row))
        .orElseThrow(
            () ->
                new LaraException(
                    ErrorKind.TYPE_MISMATCH,
                    function + " takes a row first, such as NULL::customer"));
  }

  private Expr cast(Expr value, DataType type) {
    return type.equals(DataType.NUMERIC)
        ? TypeBinder.cast(value, "numeric", source)
        : source.coercions().cast(value, type);
  }

  private RowSource rows(Expr written, List<String> names, BiFunction<Expr, Integer, Expr> field) {
    Scalars scalars = source.scalars();
    Expr document = scalars.coercions().cast(written, json().type());
    Expr objects =
        function.endsWith("set")
            ? scalars.rows(json().name() + "_array_elements", List.of(document)).call()
            : scalars.call("array", document);
    return new RowSource(
        function,
        objects,
        names,
        object -> {
          Expr checked =
              Exprs.cast(
                  Overloads.exactly("$json_record", Exprs.cast(object, DataType.VARCHAR)),
                  object.type());
          return IntStream.range(0, names.size()).mapToObj(i -> field.apply(checked, i)).toList();
        });
  }

  private NamedType json() {
    return function.startsWith("jsonb") ? NamedType.JSONB : NamedType.JSON;
  }

  private Expr field(Expr object, String name, UnaryOperator<Expr> cast) {
    Scalars scalars = source.scalars();
    Expr text = scalars.call("->>", object, Literals.text(name));
    Expr member = scalars.call("->", object, Literals.text(name));
    Expr value = cast.apply(text);
    if (Types.isJson(value.type())) {
      return cast.apply(Nulls.unless(scalars.call("is not null", text), member));
    } else if (value.type().element() == null) {
      return value;
    }
    Expr isArray =
        scalars.call("=", scalars.call(json().name() + "_typeof", member), Literals.text("array"));
    Expr elements = scalars.rows(json().name() + "_array_elements_text", List.of(member)).call();
    return scalars.call("case", isArray, cast.apply(elements), value);
  }
}
