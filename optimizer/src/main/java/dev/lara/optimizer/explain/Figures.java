package dev.lara.optimizer.explain;

import java.time.Duration;
import java.util.Locale;

/** Counts, sizes and times as people read them. */
public final class Figures {
  private Figures() {}

  /** What a fragment was expected to do, and what it did. */
  static String of(Explanation.Piece piece) {
    return "(expects "
        + rows(piece.estimatedRows())
        + ", cost "
        + time(piece.cost())
        + ")"
        + piece
            .actuals()
            .map(
                actuals ->
                    " gave "
                        + rows((double) actuals.rows())
                        + (actuals.bytes() > 0 ? ", " + bytes(actuals.bytes()) : "")
                        + " in "
                        + time(actuals.time())
                        + (actuals.runs() > 1 ? " over " + actuals.runs() + " runs" : ""))
            .orElse("");
  }

  static String rows(double count) {
    return String.format(Locale.ROOT, count < 1e15 ? "%,.0f" : "%.1e", count)
        + (Math.round(count) == 1 ? " row" : " rows");
  }

  private static String bytes(long count) {
    return count < 10_000
        ? count + " B"
        : count < 10_000_000 ? count / 1000 + " kB" : count / 1_000_000 + " MB";
  }

  public static String time(Duration time) {
    double millis = time.toNanos() / 1e6;
    return millis < 10_000
        ? String.format(Locale.ROOT, millis < 10 ? "%.1f ms" : "%,.0f ms", millis)
        : String.format(Locale.ROOT, "%,.0f s", millis / 1000);
  }
}
