package dev.lara.adapter.relational.postgresql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Chooses how to run a large query, by what the server expects of it and of its parts. Pooled
 * connections beat the server's parallel workers: they have its cache mapped already, run any plan,
 * and each send their own rows.
 */
final class ReadPlanner {
  /** About a tenth of a second. */
  private static final double LEAST_WORK = 30_000;

  /** Each part repeats the work on the other tables, which may eat up this much of the gain. */
  private static final double MOST_GAIN_LOST = 0.5;

  /** The parts' rows go back to the server for the last steps, if there are at most so many. */
  static final long MOST_ROWS_RETURNED = 2000;

  /** Each forecast and each part sends them anew, and the server plans for every key. */
  private static final long MOST_ROWS_SENT_AGAIN = 50_000;

  private static final int MOST_TRIALS = 4;

  /**
   * @param parts none if the query is better run whole
   * @param finish the query over the parts' rows, if those are not yet the result
   */
  record Choice(
      Plan whole, Tuning tuning, List<Plan> parts, Optional<UnaryOperator<Plan>> finish) {}

  private final ServerSession session;
  private final Function<Plan, Optional<String>> writer;
  private final Map<TableName, Heap> heaps = new HashMap<>();
  private final KeyOrder keyOrder = new KeyOrder(this::heap);

  /** The session must be in a reading transaction. The writer gives a plan's SQL, if it can. */
  ReadPlanner(ServerSession session, Function<Plan, Optional<String>> writer) {
    this.session = session;
    this.writer = writer;
  }

  /** Nothing for a query that is too small to matter. */
  Optional<Choice> choose(
      Plan plan, long rowsSent, Session.Question<ServerSession, Capacity> server)
      throws SQLException {
    boolean sendsMany = rowsSent > MOST_ROWS_SENT_AGAIN;
    boolean sendsTable =
        rowsSent > 1
            && Plans.find(plan, Plan.Input.class).stream()
                .anyMatch(input -> input.types().size() > 1);
    boolean loops = true;
    if (!sendsMany || sendsTable) {
      Forecast asGiven = forecast(plan, new Tuning(0, false, true));
      loops = !(rowsSent > 1 && asGiven.rescans() && canAvoidLoops(plan));

      if (loops && asGiven.work() < LEAST_WORK) {
        return Optional.empty();
      }
    }
    for (Plan.Scan scan : Plans.find(plan, Plan.Scan.class)) {
      if (!heaps.containsKey(scan.table().name())) {
        heaps.put(scan.table().name(), Heap.of(session, scan.table()));
      }
    }
    Capacity capacity = server.ask(session);
    double pages = heaps.values().stream().mapToDouble(Heap::pagesWithIndexes).sum();
    Tuning tuning = new Tuning(capacity.workers(), pages <= capacity.cachePages(), loops);
    Choice whole = new Choice(keyOrder.apply(plan), tuning, List.of(), Optional.empty());
    return Optional.of(
        sendsMany || capacity.parts() < 2 ? whole : divide(plan, whole, capacity.parts()));
  }

  /**
   * The server has no statistics of sent rows. After a join on several of their columns it expects
   * one, and plans to scan a whole table for each.
   */
  private boolean canAvoidLoops(Plan plan) throws SQLException {
    Forecast without = forecast(plan, new Tuning(0, false, false));
    return !without.isPenalized() && !without.rescans();
  }

  private Choice divide(Plan plan, Choice whole, int mostParts) throws SQLException {
    Choice best = whole;
    Forecast undivided = forecast(whole.whole, whole.tuning);
    double wholeWork = undivided.work();
    double leastWork = wholeWork;
    for (Division division : divisions(plan)) {
      List<Plan> parts =
          Lists.map(
              heap(division.scan().table().name())
                  .parts(division.scan(), division.isByKey(), mostParts),
              read -> keyOrder.apply(division.part(read)));
      if (parts.isEmpty()) {
        continue;
      }
      Forecast part = forecast(parts.get(0), whole.tuning);
      double share = 1.0 / parts.size();
      if (part.work() < leastWork
          && (undivided.rescans() || !part.rescans())
          && part.work() <= wholeWork * (share + (1 - share) * MOST_GAIN_LOST)
          && (division.isComplete() || part.rows() * parts.size() <= MOST_ROWS_RETURNED)) {
        leastWork = part.work();
        best =
            new Choice(
                whole.whole,
                whole.tuning,
                parts,
                division.isComplete() ? Optional.empty() : Optional.of(division::finish));
      }
    }
    return best;
  }

  private Heap heap(TableName table) {
    return requireNonNull(heaps.get(table));
  }

  private List<Division> divisions(Plan plan) {
    return heaps.values().stream().max(Comparator.comparingLong(Heap::pages)).stream()
        .flatMap(
            largest ->
                Division.of(plan, largest.table(), table -> heap(table.name()).stored()).stream())
        .limit(MOST_TRIALS)
        .toList();
  }

  /** For one process. A plan that cannot be written takes for ever. */
  private Forecast forecast(Plan plan, Tuning tuning) throws SQLException {
    Optional<String> sql = writer.apply(plan);
    return sql.isEmpty()
        ? new Forecast(Double.POSITIVE_INFINITY, 0, false)
        : Forecast.from(
            session,
            tuning.serial().statements()
                + "; EXPLAIN "
                + sql.get()
                + "; "
                + PostgresTransactions.RESTORE);
  }
}
