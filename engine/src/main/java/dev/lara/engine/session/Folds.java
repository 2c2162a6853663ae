package dev.lara.engine.session;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.NativeWrite;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.plan.AggregateFunction;
import dev.lara.sql.text.ChangeSyntax;
import dev.lara.sql.text.ChangeSyntax.Word;
import dev.lara.sql.text.Phrase;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The algebra's write, {@code T := T union[⊕] Δ}. Since ⊕ is associative and commutative, Δ is
 * folded by its keys first, and each result is then an upsert that touches one row of T.
 */
final class Folds {
  /**
   * An operator in SQL.
   *
   * @param identity what a chosen default must be, as text, unless any will do
   */
  private record Operator(
      AggregateFunction aggregate, String template, Optional<String> identity) {}

  private static final Map<String, Operator> OPERATORS =
      new TreeMap<>(
          Map.of(
              "+", new Operator(AggregateFunction.SUM, "%s + %s", Optional.of("0")),
              "*", new Operator(AggregateFunction.PRODUCT, "%s * %s", Optional.of("1")),
              "min", new Operator(AggregateFunction.MIN, "least(%s, %s)", Optional.empty()),
              "max", new Operator(AggregateFunction.MAX, "greatest(%s, %s)", Optional.empty()),
              "and", new Operator(AggregateFunction.BOOL_AND, "%s AND %s", Optional.of("true")),
              "or", new Operator(AggregateFunction.BOOL_OR, "%s OR %s", Optional.of("false"))));

  private Folds() {}

  /**
   * A fold as an upsert of rows with distinct keys.
   *
   * @param combined takes those rows in place of the upsert, if the store can combine them itself
   */
  record Folded(ChangeSyntax.Insert upsert, Optional<NativeWrite> combined) {}

  static Folded of(ChangeSyntax.Fold fold, ChangeTarget target) {
    Position place = fold.query().position();
    List<String> keys = target.stored.keys();
    Header delta =
        target
            .plan(fold.query(), target.table())
            .header()
            .orElseThrow(
                () ->
                    target.at(
                        place,
                        new LaraException(
                            ErrorKind.UNSUPPORTED,
                            "the columns of what is folded must be known before it runs")));
    List<String> names =
        target.match(
            delta.names().stream()
                .map(name -> new Word(new Name(name, Name.Spelling.LARA), place))
                .toList());
    if (keys.isEmpty() || !names.containsAll(keys)) {
      throw target.at(
          place,
          new LaraException(
              ErrorKind.UNKNOWN_NAME,
              keys.isEmpty()
                  ? target.destination + " has no key to fold by"
                  : "the query must give the key of "
                      + target.destination
                      + ", which is ("
                      + String.join(", ", keys)
                      + ")"));
    }
    Map<String, Operator> operators =
        operators(fold, names.stream().filter(name -> !keys.contains(name)).toList(), target);
    List<ChangeSyntax.Assignment> folded = new ArrayList<>();
    operators.forEach(
        (name, operator) -> {
          String stored = target.old(name);
          String added = Upsert.excluded(name);
          // NULL is no entry.
          folded.add(
              new ChangeSyntax.Assignment(
                  word(name, place),
                  Optional.of(
                      target.sql(
                          "coalesce("
                              + operator.template.formatted(stored, added)
                              + ", "
                              + stored
                              + ", "
                              + added
                              + ")"))));
        });
    String list =
        IntStream.range(0, names.size())
            .mapToObj(
                i ->
                    Optional.ofNullable(operators.get(names.get(i)))
                            .map(operator -> operator.aggregate.name().toLowerCase(Locale.ROOT))
                            .orElse("")
                        + "(c"
                        + i
                        + ")")
            .collect(joining(", "));
    Phrase grouped =
        target.sql(
            "SELECT "
                + list
                + " FROM ? GROUP BY "
                + keys.stream().map(key -> "c" + names.indexOf(key)).collect(joining(", ")),
            new ChangeQueries(target).numbered(fold.query(), names.size()));
    ChangeSyntax.Insert upsert =
        new ChangeSyntax.Insert(
            names.stream().map(name -> word(name, place)).toList(),
            grouped,
            List.of(),
            Optional.of(
                new ChangeSyntax.OnConflict(
                    keys.stream().map(key -> word(key, place)).toList(),
                    Optional.empty(),
                    folded,
                    target.sql("true"))));
    Map<String, AggregateFunction> functions = new LinkedHashMap<>();
    operators.forEach((name, operator) -> functions.put(name, operator.aggregate));
    boolean blind =
        target.syntax.returning().isEmpty()
            && Set.copyOf(keys).equals(Set.copyOf(target.table().header().keys()));
    return new Folded(
        upsert, blind ? target.store.fold(target.table(), functions) : Optional.empty());
  }

  private static Map<String, Operator> operators(
      ChangeSyntax.Fold fold, List<String> values, ChangeTarget target) {
    Map<String, Operator> chosen = new LinkedHashMap<>();
    for (ChangeSyntax.Operator written : fold.operators()) {
      Position place = written.name().position();
      Operator operator = OPERATORS.get(written.name().name().preferred());
      if (operator == null) {
        throw target.at(
            place,
            new LaraException(
                ErrorKind.UNSUPPORTED,
                "a table is folded into by one of " + String.join(" ", OPERATORS.keySet())));
      }
      for (String value :
          written.column().map(column -> target.match(List.of(column))).orElse(values)) {
        Object absent = target.stored.defaults().get(value);
        if (!values.contains(value) || chosen.put(value, operator) != null) {
          throw target.at(
              place,
              new LaraException(
                  ErrorKind.NAME_CLASH,
                  "\"" + value + "\" is given two operators, or is no value of the query"));
        } else if (absent != null
            && operator
                .identity
                .filter(
                    text ->
                        ValueOrder.compare(
                                ValueText.parse(text, target.column(value).type()), absent)
                            != 0)
                .isPresent()) {
          throw target.at(
              place,
              new LaraException(
                  ErrorKind.NOT_AN_IDENTITY,
                  "the default of \""
                      + value
                      + "\" is "
                      + ValueText.format(absent)
                      + ", which is not the identity of "
                      + written.name().name()));
        }
      }
    }
    for (String value : values) {
      if (!chosen.containsKey(value)) {
        throw target.at(
            fold.query().position(),
            new LaraException(ErrorKind.OPERATOR_MISSING, "\"" + value + "\" has no operator"));
      }
    }
    return chosen;
  }

  private static Word word(String name, Position place) {
    return new Word(new Name(name, Name.Spelling.QUOTED), place);
  }
}
