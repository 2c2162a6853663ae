package dev.lara.sql;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;

/**
 * {@code jsonb_to_record}, {@code jsonb_to_recordset} and their kin, which make rows of JSON
 * objects.
 */
final class JsonRecords {
  private JsonRecords() {}

  /** Binds a call of {@link dev.lara.sql.text.Form#RECORDS}. */
  static RowSource bind(SqlCall form, ExprBinder exprs, BindContext source) {
    Scalars scalars = source.scalars();
    String name = Syntax.operatorName(form.operand(0));
    List<Expr> arguments = exprs.bindAll(Syntax.operands(form.operand(0)));
    if (arguments.size() != 1) {
      throw new LaraException(ErrorKind.TYPE_MISMATCH, name + " takes one JSON value");
    }
    NamedType json = name.startsWith("jsonb") ? NamedType.JSONB : NamedType.JSON;
    Expr document = scalars.coercions().cast(arguments.get(0), json.type());
    Expr objects =
        name.endsWith("set")
            ? scalars.rows(json.name() + "_array_elements", List.of(document)).call()
            : scalars.call("array", document);
    List<String> texts = form.getOperandList().stream().skip(1).map(Syntax::text).toList();
    return new RowSource(
        name,
        objects,
        IntStream.range(0, texts.size() / 2).mapToObj(i -> texts.get(2 * i)).toList(),
        object ->
            IntStream.range(0, texts.size() / 2)
                .mapToObj(i -> field(object, texts.get(2 * i), texts.get(2 * i + 1), source))
                .toList());
  }

  private static Expr field(Expr object, String name, String type, BindContext source) {
    Scalars scalars = source.scalars();
    Expr checked =
        Exprs.cast(
            Overloads.exactly("$json_record", Exprs.cast(object, DataType.VARCHAR)), object.type());
    Expr text = scalars.call("->>", checked, Literals.text(name));
    if (type.equals("json") || type.equals("jsonb")) {
      Expr member = scalars.call("->", checked, Literals.text(name));
      return TypeBinder.cast(Nulls.unless(scalars.call("is not null", text), member), type, source);
    }
    return TypeBinder.cast(text, type, source);
  }
}
