package dev.lara.engine.session;

import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.Statement;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The types of a new table's columns that say more than Lara's own, for a store that has them. */
final class KeptTypes {
  /** Lara's other spellings mean in PostgreSQL just what they mean here, or are unknown there. */
  private static final Pattern RICHER =
      Pattern.compile(
          "(jsonb?|numeric|decimal|(varchar|char|character|character varying|time|timestamp|timestamptz) ?\\( ?\\d+ ?\\)( with(out)? time zone)?)(\\[])?");

  private KeptTypes() {}

  /** By position, the types that a statement lists. */
  static Map<Integer, String> listed(List<Statement.ColumnDefinition> columns) {
    Map<Integer, String> types = new HashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      String spelling = columns.get(i).spelling().toLowerCase(Locale.ROOT).replaceAll("\\s+", " ");
      if (columns.get(i).storesType().isPresent()) {
        types.put(i, spelling + TransactionalStore.REQUIRED_TYPE);
      } else if (RICHER.matcher(spelling).matches() || DataType.parse(spelling).isEmpty()) {
        types.put(i, spelling.replace("decimal", "numeric"));
      }
    }
    return types;
  }

  /** Refuses a type that would be mere text in a store that lacks it. */
  static void requirePlain(List<Statement.ColumnDefinition> columns, String store) {
    for (Statement.ColumnDefinition column : columns) {
      if (column.storesType().isPresent()) {
        throw column.noType();
      } else if (column.type().isPresent() && DataType.parse(column.spelling()).isEmpty()) {
        throw new LaraException(
                ErrorKind.UNSUPPORTED, "store " + store + " has no type " + column.spelling())
            .at(column.name().position());
      }
    }
  }

  static boolean mayLoseDigits(DataType type) {
    return Types.innermost(type).scale() > 0 || Types.innermost(type).equals(DataType.DOUBLE);
  }

  /** By position, the columns of a result in which each number has its own digits. */
  static Map<Integer, String> numerics(Header shown) {
    Map<Integer, String> types = new HashMap<>();
    for (int i = 0; i < shown.types().size(); i++) {
      DataType type = shown.types().get(i);
      if (Types.holdsNumerics(type)) {
        types.put(i, type.element() == null ? "numeric" : "numeric[]");
      }
    }
    return types;
  }

  /** By position, the types of the stored columns that a query copies. */
  static Map<Integer, String> copied(Plan plan) {
    Map<Integer, String> types = new HashMap<>();
    for (int i = 0; i < plan.types().size(); i++) {
      int position = i;
      copied(plan, i).ifPresent(type -> types.put(position, type));
    }
    return types;
  }

  private static Optional<String> copied(Plan plan, int column) {
    if (plan instanceof Plan.Scan scan) {
      return scan.table().handle() instanceof NamedColumns columns
          ? columns.definition(scan.columns().get(column))
          : Optional.empty();
    } else if (plan instanceof Plan.Project || plan instanceof Plan.Aggregate) {
      List<Expr> exprs = plan instanceof Plan.Aggregate groups ? groups.keys() : plan.exprs();
      return column < exprs.size() && exprs.get(column) instanceof Expr.Ref ref
          ? copied(plan.inputs().get(0), ref.index())
          : Optional.empty();
    } else if (plan instanceof Plan.Join join) {
      int width = join.left().types().size();
      return column < width ? copied(join.left(), column) : copied(join.right(), column - width);
    } else if (plan instanceof Plan.SetOperation) {
      List<Optional<String>> types =
          plan.inputs().stream().map(input -> copied(input, column)).distinct().toList();
      return types.size() == 1 ? types.get(0) : Optional.empty();
    }
    return plan instanceof Plan.Filter || plan instanceof Plan.Sort
        ? copied(plan.inputs().get(0), column)
        : Optional.empty();
  }
}
