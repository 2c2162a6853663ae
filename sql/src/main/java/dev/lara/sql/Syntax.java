package dev.lara.sql;

import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.sql.text.Form;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Reads Calcite's parse tree. */
final class Syntax {
  private Syntax() {}

  static Position position(SqlNode node) {
    return position(node.getParserPosition());
  }

  static Position position(SqlParserPos place) {
    return new Position(place.getLineNum(), place.getColumnNum());
  }

  /** Runs a step, and points any error of it that has no place yet at the node. */
  static <T> T at(SqlNode node, Supplier<T> step) {
    try {
      return step.get();
    } catch (LaraException e) {
      throw node.getParserPosition().getLineNum() > 0 ? e.at(position(node)) : e;
    }
  }

  static LaraException unsupported(String what) {
    return new LaraException(ErrorKind.UNSUPPORTED, what + " is not supported");
  }

  /** The parts of a dotted name, less a final star. */
  static List<Name> names(SqlIdentifier identifier) {
    return IntStream.range(0, identifier.names.size() - (identifier.isStar() ? 1 : 0))
        .mapToObj(
            i ->
                new Name(
                    identifier.names.get(i),
                    identifier.getComponentParserPosition(i).isQuoted()
                        ? Name.Spelling.QUOTED
                        : Name.Spelling.SQL))
        .toList();
  }

  static Name name(SqlNode identifier) {
    return names((SqlIdentifier) identifier).get(0);
  }

  static boolean isSimpleName(SqlNode node) {
    return node instanceof SqlIdentifier identifier
        && identifier.isSimple()
        && !identifier.isStar();
  }

  static boolean isQuery(SqlNode node) {
    return node.isA(SqlKind.QUERY);
  }

  static List<SqlNode> list(@Nullable SqlNodeList nodes) {
    return nodes == null ? List.of() : nodes;
  }

  static List<SqlNode> operands(SqlNode call) {
    return ((SqlCall) call).getOperandList();
  }

  /** The terms of a run such as {@code a OR b OR c}, without recursing down thousands of them. */
  static List<SqlNode> chain(SqlCall call, Predicate<SqlNode> isLink) {
    Deque<SqlNode> terms = new ArrayDeque<>();
    SqlNode rest = call;
    for (; isLink.test(rest); rest = operands(rest).get(0)) {
      terms.addFirst(operands(rest).get(1));
    }
    terms.addFirst(rest);
    return List.copyOf(terms);
  }

  /** The fields of a row, or else the one value. */
  static List<SqlNode> fields(SqlNode node) {
    return node instanceof SqlNodeList list
        ? list
        : node.getKind() == SqlKind.ROW || Form.ROW.is(node) ? operands(node) : List.of(node);
  }

  /** The value of a quoted literal. */
  static String text(SqlNode literal) {
    return ((SqlLiteral) literal).getValueAs(String.class);
  }

  static String operatorName(SqlCall call) {
    return call.getOperator().getName().toLowerCase(Locale.ROOT);
  }
}
