package dev.lara.engine.program;

import dev.lara.adapter.Execution;
import dev.lara.catalog.Namespace;
import dev.lara.data.Batch;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Profile;
import dev.lara.engine.query.QueryContext;
import dev.lara.hub.HeldTable;
import dev.lara.language.bind.Stage;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.resident.Residence;
import dev.lara.resident.ResidentTable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one run shares with other statements: the tables that its loops have indexed, and what had
 * to be computed on the way to them. A statement without a loop leaves nothing behind.
 */
final class Reuse {
  /** The key of a table's dense arrays, which are kept apart from its resident form. */
  private record AsArrays(Lineage lineage) {}

  private final Optional<Residence> residence;
  private final Namespace namespace;
  private final Execution execution;
  private final Profile profile;

  /** Small results, such as a check of keys, which are remembered once a loop is reached. */
  private final Map<Lineage, Shipment> fetched = new LinkedHashMap<>();

  /** Without a residence, nothing is shared. */
  Reuse(Optional<Residence> residence, Namespace namespace, Execution execution, Profile profile) {
    this.residence = residence;
    this.namespace = namespace;
    this.execution = execution;
    this.profile = profile;
  }

  /** What a round computes from the last is of no use to a later statement. */
  Optional<Lineage> lineage(Stage stage) {
    return residence.isPresent()
            && (stage.loop().isEmpty()
                || !Plans.find(stage.expression().plan(), Plan.Scan.class).isEmpty())
        ? Lineage.of(stage, namespace, execution)
        : Optional.empty();
  }

  Optional<ResidentTable> recall(Stage stage, Lineage lineage) {
    return recallKey(stage, lineage).map(ResidentTable.class::cast);
  }

  Optional<HeldTable> recallArrays(Stage stage, Lineage lineage) {
    return recallKey(stage, new AsArrays(lineage));
  }

  private Optional<HeldTable> recallKey(Stage stage, Object key) {
    Optional<HeldTable> known = residence.orElseThrow().recall(key);
    known.ifPresent(
        unused -> note(stage, "an earlier statement has computed this, and it was kept"));
    return known;
  }

  boolean isRemembered(Stage stage) {
    return lineage(stage).filter(it -> residence.orElseThrow().remembers(it::equals)).isPresent();
  }

  /**
   * Whether a stage leads to a table that is remembered, and can be computed later if need be, when
   * the program may have dropped its inputs.
   */
  boolean mayWait(Stage stage, Lineage lineage) {
    boolean waits =
        stage.tables().values().stream()
                .map(table -> ((Kept) table).rows())
                .allMatch(rows -> rows instanceof Deferred || rows instanceof ResidentTable)
            && residence
                .orElseThrow()
                .remembers(key -> key instanceof Lineage later && later.comesFrom(lineage));
    if (waits) {
      note(stage, "computed only if it is read, as a table that comes from it was kept");
    }
    return waits;
  }

  void remember(Lineage lineage, ResidentTable table) {
    residence.orElseThrow().remember(lineage, table, lineage.changes());
  }

  void rememberArrays(Lineage lineage, HeldTable arrays) {
    residence.orElseThrow().remember(new AsArrays(lineage), arrays, lineage.changes());
  }

  /** Adds to what all statements have spent for want of a stage's index, and gives the total. */
  double spendWithout(Stage stage, double nanos) {
    return lineage(stage).map(it -> residence.orElseThrow().spendWithout(it, nanos)).orElse(nanos);
  }

  void noteFetched(Lineage lineage, Header header, List<List<@Nullable Object>> rows) {
    fetched.put(lineage, Shipment.of(header, List.of(Batch.of(header.types(), rows))));
  }

  void noteLoop() {
    fetched.forEach(
        (lineage, rows) ->
            residence
                .orElseThrow()
                .load(rows, execution)
                .ifPresent(
                    table -> {
                      remember(lineage, table);
                      table.close();
                    }));
    fetched.clear();
  }

  private void note(Stage stage, String text) {
    profile.add(
        (analyzed, start) ->
            LoopNotes.remark(stage.title(), List.of(QueryContext.REUSE_INDEX), List.of(text)));
  }
}
