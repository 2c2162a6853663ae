package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Translation;
import dev.lara.adapter.gremlin.client.Requests;
import dev.lara.adapter.gremlin.client.Results;
import dev.lara.adapter.gremlin.read.Term.Cell;
import dev.lara.adapter.gremlin.schema.GraphSchema;
import dev.lara.adapter.gremlin.schema.GraphTable;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.translator.GroovyTranslator;

/** A plan that a graph has accepted. */
public final class TraversalQuery implements NativeQuery {
  private final Selection selection;
  private final List<DataType> types;
  private final Function<Execution, Requests> server;
  private final GraphSchema schema;

  private TraversalQuery(Plan plan, Function<Execution, Requests> server, GraphSchema schema) {
    this.selection = new PlanReader().read(plan);
    this.types = plan.types();
    this.server = server;
    this.schema = schema;
  }

  public static Translation of(
      Plan plan, Function<Execution, Requests> server, GraphSchema schema) {
    try {
      return new TraversalQuery(plan, server, schema);
    } catch (Refusal refusal) {
      return new Translation.Declined(String.valueOf(refusal.getMessage()));
    }
  }

  /** The traversal as Groovy would spell it. The server is sent bytecode, and never this. */
  @Override
  public String text() {
    List<Cell> keys =
        selection.keySets().stream().flatMap(keySet -> keySet.cells().stream()).toList();
    GraphPattern pattern =
        selection.pattern().where(keys.stream().map(Condition.InSentKeys::new).toList());
    Traversal<?, ?> traversal =
        new TraversalWriter(pattern, true)
            .write(readings(List.of()), selection.groups().isPresent(), selection.limit());
    return GroovyTranslator.of("g").translate(traversal.asAdmin().getBytecode()).getScript();
  }

  private List<Reading> readings(List<SentKeys.Check> checks) {
    Set<Reading> readings = new LinkedHashSet<>();
    for (Term term :
        GraphPattern.concat(selection.groups().orElse(List.of()), selection.outputs())) {
      if (term instanceof Cell cell) {
        readings.add(Reading.valueOf(cell));
      } else if (term instanceof Term.Count count) {
        count.of().map(Reading::presenceOf).ifPresent(readings::add);
      }
    }
    checks.forEach(check -> check.cells().stream().map(Reading::valueOf).forEach(readings::add));
    return List.copyOf(readings);
  }

  @Override
  public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
    selection.pattern().allVariables().map(Variable::table).forEach(GraphTable::checkFinished);
    SentKeys keys = new SentKeys(selection.keySets(), inputs);
    List<Reading> readings = readings(keys.checks());
    boolean grouped = selection.groups().isPresent();
    long limit = keys.checks().isEmpty() ? selection.limit() : Plan.Sort.NO_LIMIT;
    Requests requests = server.apply(execution);
    Iterator<Supplier<Results>> answers =
        keys.requests().stream()
            .map(selection.pattern()::where)
            .<Supplier<Results>>map(
                pattern ->
                    () -> {
                      TypeGuards.checkLookUps(pattern, requests);
                      return requests.submit(
                          new TraversalWriter(pattern, false).write(readings, grouped, limit));
                    })
            .iterator();
    Runnable onMisfit =
        () -> selection.pattern().allVariables().map(Variable::table).forEach(schema::distrust);
    Matches matches = new Matches(answers, readings, grouped, keys.checks(), onMisfit);
    return new RowStream(
        grouped
            ? new Groups(matches, selection, groupsAlike(keys, readings))
            : matches.as(selection.outputs()),
        matches::received,
        types,
        selection.limit(),
        execution);
  }

  /** Whether each group that the server gives is a whole group of the result. */
  private static boolean groupsAlike(SentKeys keys, List<Reading> readings) {
    return keys.requests().size() == 1
        && keys.checks().isEmpty()
        && !readings.isEmpty()
        && readings.stream().allMatch(Reading::hasOneForm);
  }
}
