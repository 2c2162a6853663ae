package dev.lara.language.expand;

import dev.lara.language.program.Identifier;
import dev.lara.language.program.Step;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A function or an operator that a program has defined.
 *
 * @param body statements, of which the last gives the result
 * @param symbol the name under which the interpreter knows it, unless it is always put in place
 * @param perRow the parameters that only its scalar expression reads, which may differ for each row
 * @param operators the parameters that stand for operators
 * @param draws whether its body may call {@code rand()}
 * @param closure what the names meant where it was defined
 */
record Function(
    Identifier name,
    List<Identifier> parameters,
    List<Step> body,
    Kind kind,
    String symbol,
    Set<String> perRow,
    Set<String> operators,
    boolean draws,
    Closure closure) {

  enum Kind {
    /** It computes on single values, and the interpreter calls it. */
    SCALAR,
    /**
     * It reads tables, but takes none. Whether a name inside their row expressions is a parameter
     * or an attribute is not known yet, so it is put in place only where no argument reads a row.
     */
    EITHER,
    /** It takes a table or has statements, and is always put in place. */
    TABLE
  }

  /** The variables, under their names in the expanded program, and the functions of one place. */
  record Closure(
      SourceMap.Source source, Map<String, String> variables, Map<String, Function> functions) {}
}
