package dev.lara.language.bind;

import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.Supports;
import dev.lara.catalog.Relation;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.sql.BoundQuery;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Rows with named columns, which a heading can make a table of.
 *
 * @param label what EXPLAIN and errors call it
 * @param keys the keys that it has unless others are chosen; none if they are not known
 * @param order the columns in whose order rows with the same key are merged
 */
record NamedRows(
    String label,
    Plan plan,
    List<String> names,
    List<String> keys,
    Map<String, Expr> defaults,
    List<String> order) {
  static NamedRows of(Relation.Stored stored) {
    Header header = stored.table().header();
    Map<String, Expr> defaults = new HashMap<>();
    stored
        .defaults()
        .forEach(
            (name, value) ->
                defaults.put(
                    name, new Expr.Literal(value, header.types().get(header.indexOf(name)))));
    return new NamedRows(
        stored.table().toString(),
        Plan.Scan.of(stored.table()),
        header.names(),
        stored.keys(),
        defaults,
        header.keys().isEmpty() ? header.names() : header.keys());
  }

  static NamedRows of(String label, BoundQuery query) {
    return new NamedRows(label, query.plan(), query.names(), List.of(), Map.of(), query.names());
  }

  static NamedRows of(String label, LaraRel table) {
    Shape shape = table.shape();
    Map<String, Expr> defaults = new HashMap<>();
    shape.values().forEach(value -> defaults.put(value.name(), value.defaultValue()));
    return new NamedRows(
        label,
        DerivedTable.of(Supports.of(table)),
        shape.names(),
        shape.keyNames(),
        defaults,
        shape.keyNames());
  }

  Expr.Ref column(String name) {
    int index = names.indexOf(name);
    if (index != names.lastIndexOf(name)) {
      throw new LaraException(
              ErrorKind.AMBIGUOUS_NAME, label + " has two columns named \"" + name + "\"")
          .withHint("give one an alias");
    }
    return new Expr.Ref(index, plan.types().get(index));
  }
}
