package dev.lara.server.postgres;

import dev.lara.jdbc.Run;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The runs that a connection is working on just now, which another thread may cancel. */
final class Cancellation {
  private final Set<Run> runs = ConcurrentHashMap.newKeySet();
  private volatile boolean forGood;

  void watch(Run run) {
    runs.add(run);
    if (forGood) {
      run.cancel();
    }
  }

  /** The work is over. A portal that stays open is not cancelled while it rests. */
  void clear() {
    runs.clear();
  }

  void cancel() {
    runs.forEach(Run::cancel);
  }

  void cancelForGood() {
    forGood = true;
    cancel();
  }
}
