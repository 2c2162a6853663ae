package dev.lara.adapter.files.array;

import dev.lara.data.DataType;
import dev.lara.data.VectorBuilder;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What an array's elements stand for. Files that follow the CF conventions, as NetCDF's do, mark
 * missing values and pack fractions into whole numbers.
 *
 * @param fill the bits of an element that was never written, if the file gives them
 * @param missing the bits of the elements that stand for no value
 */
public record Encoding(
    ElementType element, OptionalLong fill, List<Long> missing, double scale, double offset) {
  public static Encoding plain(ElementType element, OptionalLong fill) {
    return new Encoding(element, fill, List.of(), 1, 0);
  }

  /**
   * @param attributes gives the numbers under a name, if there are any
   */
  public static Encoding of(
      ElementType element, OptionalLong fill, Function<String, List<Number>> attributes) {
    List<Long> missing =
        Stream.of("_FillValue", "missing_value")
            .flatMap(name -> attributes.apply(name).stream())
            .flatMap(number -> element.bitsOf(number).stream().boxed())
            .toList();
    return new Encoding(
        element,
        fill,
        missing,
        first(attributes.apply("scale_factor"), 1),
        first(attributes.apply("add_offset"), 0));
  }

  /** A float such as 0.01 is meant as that decimal, and not as the double that it widens to. */
  private static double first(List<Number> numbers, double absent) {
    return numbers.isEmpty() ? absent : Double.parseDouble(numbers.get(0).toString());
  }

  /** The same, where the fill value stands for no value too. */
  public Encoding withFillMissing() {
    return new Encoding(
        element,
        fill,
        Stream.concat(fill.stream().boxed(), missing.stream()).toList(),
        scale,
        offset);
  }

  private boolean isPacked() {
    return scale != 1 || offset != 0;
  }

  DataType type() {
    return isPacked() ? DataType.DOUBLE : element.type();
  }

  boolean isMissing(long bits) {
    for (int i = 0; i < missing.size(); i++) {
      long marker = missing.get(i);
      // NaN has many patterns of bits.
      if (marker == bits
          || (Double.isNaN(element.real(marker)) && Double.isNaN(element.real(bits)))) {
        return true;
      }
    }
    return false;
  }

  void append(long bits, VectorBuilder values) {
    if (isPacked()) {
      values.appendDouble(element.real(bits) * scale + offset);
    } else {
      element.append(bits, values);
    }
  }

  /** The value of a cell that has no row or was never written, if the file gives one. */
  Optional<Object> defaultValue(DataType type) {
    if (missing.isEmpty() && fill.isEmpty()) {
      return Optional.empty();
    }
    VectorBuilder value = new VectorBuilder(type);
    append(missing.isEmpty() ? fill.getAsLong() : missing.get(0), value);
    return Optional.ofNullable(value.build().get(0));
  }
}
