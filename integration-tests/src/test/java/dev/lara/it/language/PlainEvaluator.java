package dev.lara.it.language;

import static dev.lara.it.language.PlainAlgebra.require;
import static dev.lara.it.language.PlainTable.either;
import static dev.lara.it.language.PlainTable.pick;
import static dev.lara.it.language.PlainTable.same;
import static dev.lara.it.language.PlainTable.scalar;
import static dev.lara.it.language.PlainTable.with;

import dev.lara.data.ValueOrder;
import dev.lara.error.ErrorKind;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Program;
import dev.lara.language.program.Step;
import dev.lara.language.program.TableTerm;
import dev.lara.language.program.TableTerm.Definition;
import dev.lara.language.program.Term;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs the programs that {@link RandomProgram} writes, eagerly and row by row. It shares only the
 * parser with the product.
 */
final class PlainEvaluator {
  private static final Set<String> RANKINGS = Set.of("top", "bottom", "argmax", "argmin");

  private final Map<String, PlainTable> variables = new HashMap<>();
  private final Map<String, Closure> functions = new HashMap<>();
  private final PlainScalars scalars = new PlainScalars(this::table);
  private final PlainAlgebra algebra = new PlainAlgebra(scalars.operators());
  private final List<PlainTable> outputs = new ArrayList<>();
  private final Consumer<PlainTable> observer;

  /** A function over tables, with the variables as they were when it was defined. */
  private record Closure(Step.BlockFunction function, Map<String, PlainTable> variables) {}

  private PlainEvaluator(Consumer<PlainTable> observer) {
    this.observer = observer;
  }

  /** The program's outputs. The observer sees every table on the way. */
  static List<PlainTable> run(String program, Consumer<PlainTable> observer) {
    PlainEvaluator evaluator = new PlainEvaluator(observer);
    Program.parse(program).steps().forEach(evaluator::run);
    return evaluator.outputs;
  }

  private void run(Step step) {
    if (step instanceof Step.Assign assign) {
      variables.put(assign.variable().text(), table(assign.value()));
    } else if (step instanceof Step.Output output) {
      outputs.add(table(output.value()));
    } else if (step instanceof Step.Define define) {
      scalars.define(define);
    } else if (step instanceof Step.BlockFunction function) {
      functions.put(function.name().text(), new Closure(function, Map.copyOf(variables)));
    } else if (step instanceof Step.For loop) {
      double last = (Double) scalars.value(loop.to(), Map.of());
      for (double i = (Double) scalars.value(loop.from(), Map.of()); i <= last; i++) {
        variables.put(loop.counter().text(), scalar(i));
        loop.body().forEach(this::run);
      }
    } else if (step instanceof Step.If choice) {
      ((Boolean) scalars.value(choice.condition(), Map.of()) ? choice.then() : choice.otherwise())
          .forEach(this::run);
    } else if (step instanceof Step.DoWhile loop) {
      do {
        loop.body().forEach(this::run);
      } while ((Boolean) scalars.value(loop.condition(), Map.of()));
    } else {
      setEntry((Step.SetEntry) step);
    }
  }

  private void setEntry(Step.SetEntry step) {
    PlainTable old = variables.get(step.variable().text());
    Map<String, Object> entry =
        scalars.row(
            old.attributes(),
            Stream.concat(step.entry().keys().stream(), Stream.of(step.value())).toList(),
            Map.of());
    variables.put(
        step.variable().text(),
        PlainTable.of(
            old.keys(),
            old.defaults(),
            Stream.concat(
                    Stream.of(entry),
                    old.entries().stream()
                        .filter(row -> !same(pick(row, old.keys()), pick(entry, old.keys()))))
                .toList()));
  }

  private PlainTable table(Term term) {
    PlainTable table = compute(term);
    observer.accept(table);
    return table;
  }

  private PlainTable compute(Term term) {
    if (term instanceof Term.Path path) {
      return variables.get(path.parts().get(0).text());
    } else if (term instanceof Term.Call call && functions.containsKey(call.function())) {
      return call(functions.get(call.function()), call.arguments());
    } else if (term instanceof Term.Call call && RANKINGS.contains(call.function())) {
      return best(call, table(call.arguments().get(0)));
    } else if (term instanceof Term.Call call && call.function().equals("range")) {
      return range(
          call.arguments().stream().map(it -> (Double) scalars.value(it, Map.of())).toList());
    } else if (term instanceof TableTerm.Empty empty) {
      return new PlainTable(texts(empty.keys()), Map.of(), List.of());
    } else if (term instanceof TableTerm.Keyed literal) {
      return literal(literal);
    } else if (term instanceof TableTerm.Combination combination) {
      return combine(combination, table(combination.left()), table(combination.right()));
    } else if (term instanceof TableTerm.Comprehension comprehension) {
      return comprehend(comprehension);
    } else if (term instanceof TableTerm.Unary unary) {
      return change(unary, table(unary.input()));
    }
    return scalar(scalars.value(term, Map.of()));
  }

  private PlainTable call(Closure closure, List<Term> arguments) {
    List<PlainTable> values = arguments.stream().map(this::table).toList();
    Map<String, PlainTable> callers = Map.copyOf(variables);
    variables.clear();
    variables.putAll(closure.variables);
    for (int i = 0; i < values.size(); i++) {
      variables.put(closure.function.parameters().get(i).text(), values.get(i));
    }
    closure.function.body().forEach(this::run);
    variables.clear();
    variables.putAll(callers);
    return outputs.remove(outputs.size() - 1);
  }

  private static PlainTable range(List<Double> ends) {
    return PlainTable.of(
        List.of("i"),
        Map.of("v", 0.0),
        Stream.iterate(ends.get(0), i -> i <= ends.get(1), i -> i + 1)
            .map(i -> Map.<String, Object>of("i", i, "v", 1.0))
            .toList());
  }

  /** Keeps a row if fewer than the given number of its group come before it. */
  private PlainTable best(Term.Call call, PlainTable input) {
    boolean counted = !call.function().startsWith("arg");
    double count = counted ? (Double) scalars.value(call.arguments().get(1), Map.of()) : 1;
    List<String> keys =
        call.arguments().stream()
            .skip(counted ? 2 : 1)
            .map(key -> ((Term.Path) key).parts().get(0).text())
            .toList();
    Comparator<Map<String, Object>> ascending =
        Comparator.comparing(row -> pick(row, input.values()), ValueOrder::compare);
    Comparator<Map<String, Object>> order =
        (Set.of("top", "argmax").contains(call.function()) ? ascending.reversed() : ascending)
            .thenComparing(row -> pick(row, input.keys()), ValueOrder::compare);
    return PlainTable.of(
        input.keys(),
        input.defaults(),
        input.support().stream()
            .filter(
                row ->
                    input.support().stream()
                            .filter(other -> same(pick(other, keys), pick(row, keys)))
                            .filter(other -> order.compare(other, row) < 0)
                            .count()
                        < count)
            .toList());
  }

  private PlainTable literal(TableTerm.Keyed literal) {
    List<String> keys = texts(literal.heading().keys());
    Map<String, Object> defaults = new LinkedHashMap<>();
    literal
        .heading()
        .values()
        .forEach(
            value -> defaults.put(value.name().text(), scalars.value(value.fallback(), Map.of())));
    List<String> names = either(keys, List.copyOf(defaults.keySet()));
    return PlainTable.of(
        keys,
        defaults,
        ((TableTerm.Rows) literal.input())
            .rows().stream().map(row -> scalars.row(names, row.cells(), Map.of())).toList());
  }

  private PlainTable combine(TableTerm.Combination term, PlainTable a, PlainTable b) {
    Function<String, String> operatorOf =
        value ->
            term.operators().entries().stream()
                .filter(entry -> entry.value() == null || entry.value().text().equals(value))
                .map(entry -> entry.operator().text())
                .findFirst()
                .orElse(null);
    return switch (term.combinator()) {
      case UNION -> algebra.union(a, operatorOf, b);
      case JOIN -> algebra.join(a, operatorOf, b, false, !term.operators().isEmpty());
      case STRICT_JOIN -> algebra.join(a, operatorOf, b, true, !term.operators().isEmpty());
      case MINUS -> algebra.minus(a, b);
      case OUTER_JOIN -> algebra.outerJoin(a, b);
      case DIVIDE -> algebra.divide(a, b);
    };
  }

  private PlainTable change(TableTerm.Unary term, PlainTable input) {
    if (term instanceof TableTerm.Filter filter) {
      return PlainTable.of(
          input.keys(),
          input.defaults(),
          input.entries().stream()
              .filter(row -> (Boolean) scalars.value(filter.condition(), row))
              .toList());
    } else if (term instanceof TableTerm.Mapping map) {
      return map(map, input);
    } else if (term instanceof TableTerm.Extension ext) {
      return extend(ext, input);
    } else if (term instanceof TableTerm.Promote promote) {
      String indicator = "ind";
      while (input.attributes().contains(indicator)) {
        indicator += "_";
      }
      return PlainAlgebra.promote(input, texts(promote.values()), indicator, input.support());
    } else if (term instanceof TableTerm.Rename rename) {
      List<String> from = texts(rename.from());
      return rename(
          input,
          input.attributes().stream()
              .map(name -> from.contains(name) ? rename.to().get(from.indexOf(name)).text() : name)
              .toList());
    }
    PlainTable named = refer((TableTerm.Reference) term, input);
    Map<String, Object> defaults = new LinkedHashMap<>(named.defaults());
    defaults.keySet().removeIf(name -> name.startsWith("_"));
    return PlainTable.of(named.keys(), defaults, named.entries());
  }

  private PlainTable map(TableTerm.Mapping map, PlainTable input) {
    Set<Map<String, Object>> defaults =
        new TreeSet<>(
            (a, b) -> ValueOrder.compare(List.copyOf(a.values()), List.copyOf(b.values())));
    for (double far : List.of(-77.0, 1.0, 1000.0)) {
      Map<String, Object> row = new HashMap<>(input.defaults());
      input.keys().forEach(key -> row.put(key, far));
      defaults.add(define(map.values(), row));
    }
    require(defaults.size() == 1, ErrorKind.UNBOUNDED_SUPPORT);
    return PlainTable.of(
        input.keys(),
        defaults.iterator().next(),
        input.entries().stream().map(row -> with(row, define(map.values(), row))).toList());
  }

  private PlainTable extend(TableTerm.Extension ext, PlainTable input) {
    Map<String, Object> defaults = new LinkedHashMap<>();
    for (Definition value : ext.values()) {
      defaults.put(
          value.name().text(),
          value.fallback() != null
              ? scalars.value(value.fallback(), Map.of())
              : input.defaults().getOrDefault(value.name().text(), 0.0));
    }
    return PlainTable.of(
        either(input.keys(), texts(ext.keys().stream().map(Definition::name).toList())),
        defaults,
        input.support().stream()
            .map(row -> with(with(row, define(ext.keys(), row)), define(ext.values(), row)))
            .toList());
  }

  private Map<String, Object> define(List<Definition> definitions, Map<String, Object> row) {
    return scalars.row(
        texts(definitions.stream().map(Definition::name).toList()),
        definitions.stream().map(Definition::valueOrName).toList(),
        row);
  }

  /** Names by position. A value that is not wanted gets a name that starts with "_". */
  private PlainTable refer(TableTerm.Reference reference, PlainTable input) {
    List<TableTerm.Place> places =
        Stream.concat(reference.keys().stream(), reference.values().stream()).toList();
    List<String> names = new ArrayList<>(input.attributes());
    Map<String, Object> replaced = new HashMap<>();
    for (int i = 0; i < places.size(); i++) {
      if (places.get(i) instanceof TableTerm.Computed computed) {
        replaced.put(names.get(i), scalars.value(computed.value(), Map.of()));
      } else {
        names.set(
            i,
            places.get(i) instanceof TableTerm.Named named
                ? named.name().text()
                : "_" + places.get(i));
      }
    }
    return rename(
        PlainTable.of(
            input.keys(),
            input.defaults(),
            input.support().stream().map(row -> with(row, replaced)).toList()),
        names);
  }

  /** Gives the attributes new names. Keys that get the same one must agree. */
  private static PlainTable rename(PlainTable input, List<String> names) {
    int keys = input.keys().size();
    require(
        either(names.subList(0, keys), List.of()).size() + input.values().size()
            == Set.copyOf(names).size(),
        ErrorKind.NAME_CLASH);
    Map<String, Object> defaults = new LinkedHashMap<>();
    input
        .defaults()
        .values()
        .forEach(zero -> defaults.put(names.get(keys + defaults.size()), zero));
    List<Map<String, Object>> rows = new ArrayList<>();
    for (List<Object> cells : input.rows()) {
      Map<String, Object> row = new HashMap<>();
      IntStream.range(0, names.size()).forEach(i -> row.put(names.get(i), cells.get(i)));
      if (same(pick(row, names), cells)) {
        rows.add(row);
      }
    }
    return PlainTable.of(either(names.subList(0, keys), List.of()), defaults, rows);
  }

  private PlainTable comprehend(TableTerm.Comprehension comprehension) {
    List<Map<String, Object>> matches = List.of(Map.of());
    for (TableTerm.Reference generator : comprehension.generators()) {
      PlainTable table = refer(generator, table(generator.input()));
      matches =
          matches.stream()
              .flatMap(
                  match ->
                      table.entries().stream()
                          .filter(
                              row ->
                                  table.attributes().stream()
                                      .allMatch(
                                          name ->
                                              same(
                                                  row.get(name),
                                                  match.getOrDefault(name, row.get(name)))))
                          .map(row -> with(match, row)))
              .toList();
    }
    List<String> keys = texts(comprehension.keys().stream().map(Definition::name).toList());
    Map<List<Object>, List<Map<String, Object>>> groups = new TreeMap<>(ValueOrder::compare);
    matches.stream()
        .filter(
            match ->
                comprehension.conditions().stream()
                    .allMatch(condition -> (Boolean) scalars.value(condition, match)))
        .forEach(
            match ->
                groups.computeIfAbsent(pick(match, keys), key -> new ArrayList<>()).add(match));
    Map<String, Object> defaults = new LinkedHashMap<>();
    List<Map<String, Object>> rows =
        groups.values().stream()
            .<Map<String, Object>>map(group -> new HashMap<>(group.get(0)))
            .toList();
    for (Definition value : comprehension.values()) {
      Term.Aggregate written =
          value.value() instanceof Term.Aggregate it
              ? it
              : new Term.Aggregate((Term.Call) value.value());
      Term.Call call = written.call();
      String operator = Set.of("sum", "count").contains(call.function()) ? "+" : call.function();
      defaults.put(
          value.name().text(),
          value.fallback() != null
              ? scalars.value(value.fallback(), Map.of())
              : Map.of("min", Double.POSITIVE_INFINITY, "max", Double.NEGATIVE_INFINITY)
                  .getOrDefault(operator, 0.0));
      Iterator<Map<String, Object>> row = rows.iterator();
      String name = value.name().text();
      for (List<Map<String, Object>> group : groups.values()) {
        List<Map<String, Object>> kept =
            group.stream()
                .filter(
                    it -> written.filter() == null || (Boolean) scalars.value(written.filter(), it))
                .toList();
        row.next()
            .put(name, kept.isEmpty() ? defaults.get(name) : aggregate(written, operator, kept));
      }
    }
    return PlainTable.of(keys, defaults, rows);
  }

  private Object aggregate(
      Term.Aggregate written, String operator, List<Map<String, Object>> group) {
    List<Term> arguments = written.call().arguments();
    List<Object> values =
        group.stream()
            .map(match -> arguments.isEmpty() ? 1.0 : scalars.value(arguments.get(0), match))
            .toList();
    List<Object> sorted = values.stream().sorted(ValueOrder::compare).toList();
    if (written.distinct()) {
      TreeSet<Object> distinct = new TreeSet<>(ValueOrder::compare);
      distinct.addAll(values);
      return (double) distinct.size();
    } else if (operator.equals("percentile_disc")) {
      return sorted.get((sorted.size() - 1) / 2);
    } else if (operator.equals("argmin")) {
      return group.stream()
          .map(
              it ->
                  List.of(scalars.value(arguments.get(1), it), scalars.value(arguments.get(0), it)))
          .min(ValueOrder::compare)
          .orElseThrow()
          .get(1);
    }
    return algebra.fold(operator, 0.0, values);
  }

  private static List<String> texts(List<Identifier> names) {
    return names.stream().map(Identifier::text).toList();
  }
}
