package dev.lara.engine.program;

import dev.lara.algebra.rows.RuleLog;
import dev.lara.engine.query.QueryContext;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.place.Placer;
import dev.lara.sql.Sharing;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Decides by cost which named results of a statement are computed once, and which are put in place
 * at each use. Volcano costs trees, so this choice is made around it: the statement is planned in
 * dry runs, with one more exception to the defaults each time.
 */
final class SharingSearch {
  /** Each trial plans the stages that it changes. The first names in the statement are tried. */
  private static final int MOST_NAMES = 6;

  /**
   * What was decided.
   *
   * @param exceptions as {@link Sharing} takes them
   */
  record Decision(Set<Sharing.Name> exceptions, Duration time) {
    List<String> rules() {
      return exceptions.stream().map(SharingSearch::rule).distinct().toList();
    }

    List<String> notes() {
      return exceptions.stream()
          .map(
              name ->
                  name.text()
                      + (name.isVariable()
                          ? " is put in place at each use"
                          : " is computed once for all its uses"))
          .toList();
    }
  }

  private SharingSearch() {}

  /**
   * Searches.
   *
   * @param survey the names of a binding without exceptions
   * @param mayBeEndless whether a query may have no end, so that only its readers can stop it
   * @param cost of the statement with some exceptions
   */
  static Decision decide(
      Sharing survey, boolean mayBeEndless, RuleLog log, ToDoubleFunction<Set<Sharing.Name>> cost) {
    long start = System.nanoTime();
    List<Sharing.Name> names =
        survey.choices().stream()
            .filter(name -> log.allows(rule(name)) && (name.isVariable() || !mayBeEndless))
            .limit(MOST_NAMES)
            .toList();
    Set<Sharing.Name> best = survey.required();
    double least = names.isEmpty() ? 0 : cost.applyAsDouble(best);
    // A name that reads another may pay only together with it.
    List<List<Sharing.Name>> trials =
        Stream.concat(names.stream().map(List::of), Stream.of(names)).distinct().toList();
    for (List<Sharing.Name> more : trials) {
      Set<Sharing.Name> trial = new LinkedHashSet<>(best);
      if (least > CostModel.WORTH_PLANNING_AGAIN && trial.addAll(more)) {
        double nanos = cost.applyAsDouble(trial);
        if (nanos < CostModel.SHARE_TO_CHANGE_SHARING * least) {
          best = trial;
          least = nanos;
        }
      }
    }
    return new Decision(best, Duration.ofNanos(System.nanoTime() - start));
  }

  private static String rule(Sharing.Name name) {
    return name.isVariable() ? QueryContext.INLINE_NAME : Placer.SHARE;
  }
}
