package dev.lara.adapter.array.resident;

import java.util.ArrayList;
import java.util.List;

/** What the runs of one query have done, for EXPLAIN ANALYZE. */
final class Activity {
  long rowsRead;
  long pushes;
  long pulls;
  long onFrontier;

  String text() {
    List<String> parts = new ArrayList<>(List.of("read " + rowsRead + " entries"));
    if (pushes + pulls > 0) {
      parts.add("pushed " + pushes + " and pulled " + pulls + " times");
    }
    if (onFrontier > 0) {
      parts.add(onFrontier + " runs on the frontier alone");
    }
    return String.join(", ", parts);
  }
}
