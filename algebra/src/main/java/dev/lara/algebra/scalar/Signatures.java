package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The functions whose arguments and result have fixed types. */
final class Signatures {
  /**
   * A form of a function. {@code omitted} stands for trailing arguments that this form leaves out.
   */
  record Signature(
      ScalarFunction function, DataType result, List<DataType> parameters, List<Expr> omitted) {}

  private static final DataType TEXT = DataType.VARCHAR;
  private static final DataType INT = DataType.INTEGER;
  private static final DataType DOUBLE = DataType.DOUBLE;
  private static final Map<String, List<Signature>> BY_NAME = new TreeMap<>();

  static {
    for (String name : "sqrt cbrt exp ln log10 sin cos tan asin acos atan".split(" ", -1)) {
      add(name, named(name), DOUBLE, DOUBLE);
    }
    add("log", ScalarFunction.LOG10, DOUBLE, DOUBLE);
    add("power pow ^", ScalarFunction.POWER, DOUBLE, DOUBLE, DOUBLE);
    add("atan2", ScalarFunction.ATAN2, DOUBLE, DOUBLE, DOUBLE);
    add("random rand", ScalarFunction.RANDOM, DOUBLE);
    for (String name : List.of("upper", "lower", "initcap", "reverse", "md5")) {
      add(name, named(name), TEXT, TEXT);
    }
    for (String name : List.of("btrim", "ltrim", "rtrim", "trim")) {
      padded(name, name.equals("trim") ? ScalarFunction.BTRIM : named(name), TEXT);
    }
    padded("lpad", ScalarFunction.LPAD, TEXT, INT);
    padded("rpad", ScalarFunction.RPAD, TEXT, INT);
    for (String name : List.of("left", "right", "repeat")) {
      add(name, named(name), TEXT, TEXT, INT);
    }
    for (String name : List.of("like", "ilike", "regexp_like", "starts_with")) {
      add(name, named(name), DataType.BOOLEAN, TEXT, TEXT);
    }
    add("length char_length character_length", ScalarFunction.LENGTH, INT, TEXT);
    add("octet_length", ScalarFunction.OCTET_LENGTH, INT, TEXT);
    add("length octet_length", ScalarFunction.OCTET_LENGTH, INT, DataType.BINARY);
    add("substring substr", ScalarFunction.SUBSTRING, TEXT, TEXT, INT);
    add("substring substr", ScalarFunction.SUBSTRING, TEXT, TEXT, INT, INT);
    add("strpos", ScalarFunction.STRPOS, INT, TEXT, TEXT);
    add("replace", ScalarFunction.REPLACE, TEXT, TEXT, TEXT, TEXT);
    add("translate", ScalarFunction.TRANSLATE, TEXT, TEXT, TEXT, TEXT);
    add("string_to_array", ScalarFunction.STRING_TO_ARRAY, DataType.array(TEXT), TEXT, TEXT);
    add("split_part", ScalarFunction.SPLIT_PART, TEXT, TEXT, TEXT, INT);
    add("ascii", ScalarFunction.ASCII, INT, TEXT);
    add("chr", ScalarFunction.CHR, TEXT, INT);
    add("words", ScalarFunction.WORDS, DataType.array(TEXT), TEXT);
  }

  private Signatures() {}

  static List<Signature> of(String name) {
    return BY_NAME.getOrDefault(name, List.of());
  }

  static Set<String> names() {
    return BY_NAME.keySet();
  }

  private static ScalarFunction named(String name) {
    return ScalarFunction.valueOf(name.toUpperCase(Locale.ROOT));
  }

  private static void add(
      String names, ScalarFunction function, DataType result, DataType... parameters) {
    for (String name : names.split(" ", -1)) {
      BY_NAME
          .computeIfAbsent(name, unused -> new ArrayList<>())
          .add(new Signature(function, result, List.of(parameters), List.of()));
    }
  }

  /** A function with one more argument, a text that is a blank unless given. */
  private static void padded(String name, ScalarFunction function, DataType... parameters) {
    List<DataType> all = Stream.concat(Stream.of(parameters), Stream.of(TEXT)).toList();
    BY_NAME.put(
        name,
        List.of(
            new Signature(function, TEXT, all, List.of()),
            new Signature(function, TEXT, List.of(parameters), List.of(Literals.text(" ")))));
  }
}
