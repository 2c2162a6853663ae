package dev.lara.adapter.relational.sql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Translation;
import dev.lara.data.DataType;
import dev.lara.plan.Plan;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A plan as a query in one store's SQL, with gaps where its inputs go. */
public final class SqlStatement {
  /** Encloses an input's id. No name or literal is ever written with this character in it. */
  private static final char GAP = '\0';

  private final Dialect dialect;
  private final Select select;
  private final Map<Integer, Plan.Input> inputs;
  private final String template;

  /** Makes the text from the list of what it gives. */
  private final Function<List<Sql>, String> form;

  private SqlStatement(
      Dialect dialect,
      Select select,
      Map<Integer, Plan.Input> inputs,
      Function<List<Sql>, String> form) {
    this.form = form;
    this.dialect = dialect;
    this.select = select;
    this.inputs = inputs;
    this.template = write(dialect::output);
  }

  /** Writes the plan for the store named {@code site}, or says why that cannot run it. */
  public static Translation translate(
      Plan plan, String site, Dialect dialect, Function<SqlStatement, NativeQuery> runner) {
    try {
      return runner.apply(of(plan, site, dialect));
    } catch (Refusal refusal) {
      return new Translation.Declined(requireNonNull(refusal.getMessage()));
    }
  }

  /** The plan as written, unless the store cannot run it. */
  public static Optional<SqlStatement> write(Plan plan, String site, Dialect dialect) {
    try {
      return Optional.of(of(plan, site, dialect));
    } catch (Refusal refusal) {
      return Optional.empty();
    }
  }

  private static SqlStatement of(Plan plan, String site, Dialect dialect) {
    PlanWriter writer = new PlanWriter(site, dialect);
    Select select = writer.write(plan);
    return new SqlStatement(
        dialect, select, writer.inputs(), items -> select.write(items, dialect));
  }

  /** A statement whose text has a list of values, which it gives, between these two parts. */
  public static SqlStatement giving(
      String before, List<Sql> values, String after, Dialect dialect) {
    return new SqlStatement(
        dialect, new Select("", values), Map.of(), items -> before + Sql.list(items) + after);
  }

  /** The text of a statement without inputs, whose list has each of its values in another form. */
  public String select(BiFunction<Integer, Sql, String> item) {
    List<Sql> items =
        IntStream.range(0, select.columns.size())
            .mapToObj(
                i ->
                    Sql.verbatim(
                        select.columns.get(i).type(), item.apply(i, select.columns.get(i))))
            .toList();
    return form.apply(items);
  }

  static String gap(int id) {
    return GAP + String.valueOf(id) + GAP;
  }

  /** The gap for an input after IN or ANY. */
  static String listGap(int id) {
    return GAP + "+" + id + GAP;
  }

  static String parameterGap(int index) {
    return GAP + "?" + (index + 1) + GAP;
  }

  /** The columns of the result. The query of a plan without any has one, to be ignored. */
  public List<Sql> columns() {
    return Collections.unmodifiableList(select.columns);
  }

  public List<DataType> types() {
    return Lists.map(select.columns, Sql::type);
  }

  public List<Plan.Input> inputs() {
    return List.copyOf(inputs.values());
  }

  /** The query as EXPLAIN shows it. */
  public String text() {
    return fill(
        template,
        dialect::showInput,
        dialect.has(Feature.KEY_ARRAYS)
            ? input -> "(:input" + input.id() + ")"
            : dialect::showInput);
  }

  /** The query with a table's name, or a query in parentheses, for each input. */
  public String bind(Function<Plan.Input, String> tables) {
    return fill(template, tables, tables);
  }

  /** As {@link #bind(Function)}, with the result's columns in another form than the dialect's. */
  public String bind(Function<Plan.Input, String> tables, UnaryOperator<Sql> output) {
    return bind(tables, tables, output);
  }

  /**
   * As {@link #bind(Function, UnaryOperator)}, with {@code lists} for the inputs after IN or ANY.
   */
  public String bind(
      Function<Plan.Input, String> tables,
      Function<Plan.Input, String> lists,
      UnaryOperator<Sql> output) {
    return fill(write(output), tables, lists);
  }

  /** As the other, with the text that {@code parameters} gives for the index of each parameter. */
  public String bind(
      Function<Plan.Input, String> tables,
      Function<Plan.Input, String> lists,
      IntFunction<String> parameters,
      UnaryOperator<Sql> output) {
    return fill(write(output), tables, lists, parameters);
  }

  private String write(UnaryOperator<Sql> output) {
    List<Sql> items = select.columns.isEmpty() ? List.of(Select.FILLER) : select.columns;
    return form.apply(Lists.map(items, output));
  }

  private String fill(
      String text, Function<Plan.Input, String> tables, Function<Plan.Input, String> lists) {
    return fill(text, tables, lists, index -> "?" + (index + 1));
  }

  private String fill(
      String text,
      Function<Plan.Input, String> tables,
      Function<Plan.Input, String> lists,
      IntFunction<String> parameters) {
    Map<String, String> written = new HashMap<>();
    Function<String, String> writer =
        gap ->
            gap.startsWith("?")
                ? parameters.apply(Integer.parseInt(gap.substring(1)) - 1)
                : (gap.startsWith("+") ? lists : tables)
                    .apply(requireNonNull(inputs.get(Integer.parseInt(gap))));
    StringBuilder filled = new StringBuilder();
    int done = 0;
    for (int start = text.indexOf(GAP); start >= 0; start = text.indexOf(GAP, done)) {
      int end = text.indexOf(GAP, start + 1);
      filled
          .append(text, done, start)
          .append(written.computeIfAbsent(text.substring(start + 1, end), writer));
      done = end + 1;
    }
    return filled.append(text, done, text.length()).toString();
  }
}
