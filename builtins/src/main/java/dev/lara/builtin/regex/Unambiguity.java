package dev.lara.builtin.regex;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Tells whether the first match that a greedy search finds is also the longest, with the same
 * groups. That holds for a row of characters and repetitions of them, if no repetition could take a
 * character that what follows it starts with. Such an expression never has a choice.
 */
final class Unambiguity {
  private Unambiguity() {}

  /**
   * An expression that can match nothing at all is left out, since engines step past that
   * differently.
   */
  static boolean holds(Node root) {
    List<Node.Characters> open = new ArrayList<>();
    boolean consumes = false;
    for (Node atom : atoms(root).toList()) {
      if (atom instanceof Node.Anchor) {
        continue;
      }
      Node.Repeat repeat =
          atom instanceof Node.Repeat own ? own : new Node.Repeat(atom, 1, 1, Node.Preference.NONE);
      if (!(repeat.body() instanceof Node.Characters characters)
          || repeat.own() == Node.Preference.SHORTEST
          || open.stream().anyMatch(earlier -> overlap(earlier, characters))) {
        return false;
      }
      if (repeat.fewest() > 0) {
        consumes = true;
        open.clear();
      }
      if (repeat.most() > repeat.fewest()) {
        open.add(characters);
      }
    }
    return consumes;
  }

  private static Stream<Node> atoms(Node node) {
    return node instanceof Node.Sequence || node instanceof Node.Group
        ? node.parts().stream().flatMap(Unambiguity::atoms)
        : Stream.of(node);
  }

  private static boolean overlap(Node.Characters a, Node.Characters b) {
    return a.negated() ? b.negated() || overlap(b, a) : a.members().stream().anyMatch(b::has);
  }
}
