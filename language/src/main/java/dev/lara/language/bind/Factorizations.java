package dev.lara.language.bind;

import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import dev.lara.algebra.Supports;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.function.MatrixFunction;
import dev.lara.function.MatrixFunction.Kind;
import dev.lara.language.program.TableFunction;
import dev.lara.language.program.TableTerm;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * {@code solve}, {@code inverse}, {@code cholesky}, {@code lu} and {@code svd}. Each is one step of
 * the plan, a {@link MatrixFunction}, which no law looks into.
 */
record Factorizations(Context context) {
  private static final String FACTOR = "#factor";
  private static final String I = "#i";
  private static final String J = "#j";
  private static final Expr ZERO = Values.zero(DataType.DOUBLE);

  LaraRel apply(TableFunction function, List<LaraRel> operands) {
    Kind kind = Kind.valueOf(function.name());
    LaraRel matrix = operands.get(0);
    Shape shape = matrix.shape();
    require(kind, shape, "a matrix, which has two keys", shape.keys().size() == 2);
    DataType rows = shape.keys().get(0).type();
    DataType columns = shape.keys().get(1).type();
    if (kind == Kind.LU || kind == Kind.SVD) {
      List<String> keys = List.of(FACTOR, shape.keyNames().get(0), shape.keyNames().get(1), I, J);
      // The factors fit together only if they come from one computation.
      return context
          .intermediates()
          .hold(name(kind), ofOne(new MatrixFunction(kind, rows, columns, rows), matrix, keys));
    }
    Optional<DataType> both = Types.common(rows, columns);
    if (kind == Kind.CHOLESKY && both.isEmpty()) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH, "cholesky takes a symmetric matrix, so keys of one type");
    }
    MatrixFunction square = new MatrixFunction(kind, both.orElse(rows), both.orElse(columns), rows);
    return kind == Kind.SOLVE
        ? solve(square, matrix, operands.get(1))
        : ofOne(square, matrix, shape.keyNames());
  }

  private static String name(Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  private static void require(Kind kind, Shape shape, String what, boolean keysFit) {
    if (!keysFit || shape.values().size() != 1) {
      throw new LaraException(ErrorKind.ARITY, name(kind) + " takes " + what + " and one value")
          .withHint("choose them by position, as in A(r, c; v, _)");
    }
    Shape.Value value = shape.values().get(0);
    if (!value.type().kind().isNumeric()) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH, name(kind) + " takes numbers, not " + value.type());
    } else if (Values.differ(value.defaultValue(), ZERO)) {
      throw new LaraException(
              ErrorKind.UNBOUNDED_SUPPORT,
              name(kind) + " needs the default 0, not " + Values.text(value.defaultValue()))
          .withHint("to take the support alone, use mapnz(...; v := v default 0.0)");
    }
  }

  private LaraRel ofOne(MatrixFunction function, LaraRel matrix, List<String> keys) {
    Shape shape = matrix.shape();
    Plan entries =
        entries(matrix, key(shape, 0, function.rows()), key(shape, 1, function.columns()));
    Plan result = new Plan.Apply(entries, function);
    return table(result, keys, shape.valueNames().get(0));
  }

  /** The solution has the heading of the right-hand side. */
  private LaraRel solve(MatrixFunction square, LaraRel matrix, LaraRel right) {
    Shape shape = right.shape();
    boolean isVector = shape.keys().size() == 1;
    require(
        Kind.SOLVE,
        shape,
        "on the right a table with one key or two,",
        isVector || shape.keys().size() == 2);
    DataType rows = Values.common(shape.keyNames().get(0), square.rows(), shape.types().get(0));
    DataType columns = square.rows().equals(square.columns()) ? rows : square.columns();
    Expr side = isVector ? Literals.bigint(1) : shape.refs().get(1);
    Plan both =
        new Plan.SetOperation(
            Plan.SetKind.UNION,
            true,
            List.of(
                entries(
                    matrix,
                    key(matrix.shape(), 0, rows),
                    key(matrix.shape(), 1, columns),
                    Literals.nullOf(side.type())),
                entries(right, key(shape, 0, rows), Literals.nullOf(columns), side)));
    Plan result = new Plan.Apply(both, new MatrixFunction(Kind.SOLVE, rows, columns, side.type()));
    List<Expr> all = Exprs.refs(result.types());
    return table(
        isVector ? new Plan.Project(result, List.of(all.get(0), all.get(2))) : result,
        shape.keyNames(),
        shape.valueNames().get(0));
  }

  private Expr key(Shape shape, int place, DataType type) {
    return context.coercions().cast(shape.refs().get(place), type);
  }

  private Plan entries(LaraRel table, Expr... labels) {
    Shape shape = table.shape();
    Expr value = key(shape, shape.keys().size(), DataType.DOUBLE);
    return new Plan.Project(
        DerivedTable.of(Supports.of(table)),
        IntStream.rangeClosed(0, labels.length)
            .mapToObj(i -> i < labels.length ? labels[i] : value)
            .toList());
  }

  private LaraRel table(Plan rows, List<String> keys, String value) {
    Shape shape =
        new Shape(
            IntStream.range(0, keys.size())
                .mapToObj(i -> new Column(keys.get(i), rows.types().get(i)))
                .toList(),
            List.of(new Shape.Value(value, ZERO)),
            false);
    return LaraExt.as(context.intermediates().toAlgebra(rows), shape);
  }

  /**
   * One factor, from the table of all three. Those of LU have the matrix's names. Those of an SVD
   * have the key {@code k} for the singular value that they belong to.
   */
  LaraRel factor(LaraRel all, TableTerm.Factor factor) {
    String row = all.shape().keyNames().get(1);
    String column = all.shape().keyNames().get(2);
    String k = Names.fresh("k", all.shape().names());
    Ext ext = new Ext(all);
    ext.where(context.scalars().call("=", ext.ref(FACTOR), Literals.bigint(factor.index())));
    if (factor.function() == TableFunction.LU) {
      ext.keepAs(factor.index() == 0 ? row : I, row)
          .keepAs(List.of(I, J, column).get(factor.index()), column);
    } else {
      ext.keep(List.of(List.of(row), List.<String>of(), List.of(column)).get(factor.index()))
          .keepAs(I, k);
    }
    return ext.keep(all.shape().valueNames()).build();
  }
}
