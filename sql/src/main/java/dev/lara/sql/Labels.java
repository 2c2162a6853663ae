package dev.lara.sql;

import static java.util.Objects.requireNonNull;

import dev.lara.data.Name;
import dev.lara.sql.text.Form;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.fun.SqlCase;

/** The names that PostgreSQL gives to the columns of a result. */
final class Labels {
  private static final String NAMELESS = "?column?";

  private Labels() {}

  static String of(SqlNode item, Scope scope) {
    return own(item, scope).or(() -> fallback(item)).orElse(NAMELESS);
  }

  /** A name that survives a cast around it. */
  private static Optional<String> own(SqlNode node, Scope scope) {
    if (node instanceof SqlIdentifier identifier) {
      List<Name> name = Syntax.names(identifier);
      return identifier.isStar()
          ? Optional.empty()
          : scope
              .find(name)
              .map(Scope.Field::name)
              .or(() -> Optional.of(name.get(name.size() - 1).preferred()));
    }
    if (!(node instanceof SqlCall call)) {
      return Optional.empty();
    }
    if (Form.FIELD.is(call)) {
      return Optional.of(Syntax.text(call.operand(1)));
    } else if (Form.ROW.is(call)) {
      return Optional.of("row");
    } else if (Form.CAST.is(call) || Syntax.operatorName(call).startsWith("[")) {
      return own(call.operand(0), scope);
    }
    return switch (node.getKind()) {
      case AS -> Optional.of(Syntax.name(call.operand(1)).preferred());
      case OVER, FILTER, WITHIN_GROUP, UNION, INTERSECT, EXCEPT, ORDER_BY ->
          own(call.operand(0), scope);
      case WITH -> own(((SqlWith) call).body, scope);
      case SELECT ->
          ((SqlSelect) call)
              .getSelectList().stream()
                  .filter(item -> !Form.DISTINCT_ON.is(item))
                  .findFirst()
                  .map(item -> of(item, Scope.EMPTY));
      case CASE -> own(requireNonNull(((SqlCase) call).getElseOperand()), scope);
      case EXISTS, OVERLAPS, ROW -> Optional.of(node.getKind().lowerName);
      case OTHER_FUNCTION ->
          Optional.of(Form.ARRAY_OF_QUERY.is(call) ? "array" : Syntax.operatorName(call))
              .filter(name -> Character.isLetter(name.charAt(0)));
      default -> Optional.empty();
    };
  }

  private static Optional<String> fallback(SqlNode node) {
    if (Form.CAST.is(node)) {
      return Optional.of(
          internalName(Syntax.text(Syntax.operands(node).get(1)).replaceAll("\\(.*\\)|\\[]", "")));
    }
    return Form.INTERVAL.is(node)
        ? Optional.of("interval")
        : Optional.of("case").filter(word -> node.getKind() == SqlKind.CASE);
  }

  private static String internalName(String type) {
    return switch (type) {
      case "smallint" -> "int2";
      case "int", "integer" -> "int4";
      case "bigint" -> "int8";
      case "real" -> "float4";
      case "float", "double precision" -> "float8";
      case "decimal" -> "numeric";
      case "\"char\"" -> "char";
      case "boolean" -> "bool";
      case "char", "character" -> "bpchar";
      case "character varying" -> "varchar";
      case "timestamp with time zone" -> "timestamptz";
      default -> type.replace(" without time zone", "");
    };
  }
}
