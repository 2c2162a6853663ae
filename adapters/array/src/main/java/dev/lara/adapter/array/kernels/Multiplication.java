package dev.lara.adapter.array.kernels;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.adapter.array.columns.ValueFault;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.adapter.array.matrix.Band;
import dev.lara.adapter.array.matrix.Blas;
import dev.lara.adapter.array.matrix.MatrixProduct;
import dev.lara.adapter.array.matrix.Semiring;
import dev.lara.data.DataType;
import dev.lara.data.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One run of a {@link ProductShape} through the matrix kernels. */
final class Multiplication {
  private static final int NO_LAYER = -1;

  /**
   * The layer that holds a term's folds, and the one that counts its products that are not NULL.
   */
  private record Result(DataType type, int values, int counts) {}

  private final ProductShape shape;
  private final Matrix left;
  private final Matrix right;
  private final List<MatrixProduct.Layer> layers = new ArrayList<>();
  private final List<Result> results = new ArrayList<>();

  private Multiplication(ProductShape shape, Block leftTable, Block rightTable) {
    this.shape = shape;
    this.left =
        new Matrix(
            leftTable.filter(shape.left().filter()),
            shape.left().outerKey(),
            shape.left().innerKey());
    this.right =
        new Matrix(
            rightTable.filter(shape.right().filter()),
            shape.right().innerKey(),
            shape.right().outerKey());
  }

  /**
   * The product's rows, unless the values are such that only the general path gives the right
   * answer or the right error. The factors are computed even for rows that match nothing, so an
   * error here may be one that the plan does not have.
   */
  static Optional<Source<Block>> attempt(Run run, ProductShape shape, Block left, Block right) {
    try {
      Multiplication product = new Multiplication(shape, left, right);
      return shape.terms().stream().allMatch(product::addLayers)
          ? Optional.of(product.start(run))
          : Optional.empty();
    } catch (ValueFault perhapsOfAnUnmatchedRow) {
      return Optional.empty();
    }
  }

  private boolean addLayers(Term term) {
    Entries a = left.entries(term.left(), term);
    Entries b = right.entries(term.right(), term);
    if (!a.suits(term, b)
        || !foldFits(term, Entries.combineBounds(term.times(), a.magnitude, b.magnitude))) {
      return false;
    }
    boolean counted = a.hasNulls() || b.hasNulls();
    results.add(
        new Result(term.call().type(), layers.size(), counted ? layers.size() + 1 : NO_LAYER));
    layers.add(new MatrixProduct.Layer(term.semiring(), a.values, b.values));
    if (counted) {
      layers.add(
          new MatrixProduct.Layer(
              Semiring.PLUS_TIMES, a.presence(left.pattern), b.presence(right.pattern)));
    }
    return true;
  }

  private boolean foldFits(Term term, double product) {
    if (term.semiring() != Semiring.PLUS_TIMES) {
      return product <= term.foldLimit();
    }
    double perRepeat = product * left.pattern.longestRow();
    return perRepeat * right.pattern.entries() <= term.foldLimit()
        || perRepeat * right.pattern.mostRepeats() <= term.foldLimit();
  }

  private Source<Block> start(Run run) {
    MatrixProduct product =
        new MatrixProduct(
            left.pattern, right.rows.find(left.columns.keys()), right.pattern, layers);
    MatrixProduct.Kernel kernel = product.kernel(run::tryReserve);
    run.note(
        (kernel == MatrixProduct.Kernel.DENSE ? "dense in " + Blas.best() : "sparse")
            + (left.pattern.isFull() && right.pattern.isFull() ? " on whole arrays" : ""));
    return run.read(product.compute(kernel)).map(band -> rowsOf(band).filter(shape.afterwards()));
  }

  private Block rowsOf(Band band) {
    Block keys =
        left.rows.keys().gather(band.rows()).beside(right.columns.keys().gather(band.columns()));
    Stream<Lane> values = results.stream().map(result -> new Lane(() -> vectorOf(band, result)));
    return new Block(
        band.entries(),
        Stream.concat(shape.keyPositions().stream().map(keys.lanes()::get), values).toList());
  }

  private static Vector vectorOf(Band band, Result result) {
    double[] folds = band.values().get(result.values());
    boolean[] nulls = null;
    if (result.counts() != NO_LAYER) {
      double[] counts = band.values().get(result.counts());
      nulls = new boolean[band.entries()];
      for (int entry = 0; entry < nulls.length; entry++) {
        nulls[entry] = counts[entry] == 0;
      }
    }
    return Vectors.ofNumbers(result.type(), folds, band.entries(), nulls);
  }
}
