package dev.lara.engine.program;

import dev.lara.engine.exec.Profile;
import dev.lara.optimizer.explain.Explanation;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The heading that EXPLAIN gives each loop: how many rounds it ran, and how often it was bound. */
final class LoopNotes {
  private static final class Heading implements Profile.Describable {
    final String name;
    long rounds;
    long bindings;

    Heading(String name) {
      this.name = name;
    }

    @Override
    public Explanation.Step describe(boolean analyzed, long startNanos) {
      String note =
          "ran "
              + rounds
              + (rounds == 1 ? " round" : " rounds")
              + "; its body was bound "
              + (bindings == 1 ? "once" : bindings + " times");
      return remark(name, List.of(), analyzed ? List.of(note) : List.of());
    }
  }

  private final Profile profile;
  private final Map<String, Heading> headings = new HashMap<>();

  LoopNotes(Profile profile) {
    this.profile = profile;
  }

  void note(String name, long rounds, long bindings) {
    Heading heading = headings.computeIfAbsent(name, Heading::new);
    heading.rounds += rounds;
    heading.bindings += bindings;
    profile.add(heading);
  }

  boolean isEmpty() {
    return headings.isEmpty();
  }

  /** A step that runs no query. */
  static Explanation.Step remark(String title, List<String> rules, List<String> notes) {
    return new Explanation.Step(
        title, List.of(), List.of(), rules, notes, Duration.ZERO, List.of());
  }
}
