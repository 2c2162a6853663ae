package dev.lara.builtin.regex;

import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;

/** A part of a regular expression. */
sealed interface Node {

  /** Which of its matches at one place a part takes. */
  enum Preference {
    NONE,
    LONGEST,
    SHORTEST
  }

  default List<Node> parts() {
    return List.of();
  }

  /** That of the first part that has one. */
  default Preference preference() {
    return parts().stream()
        .map(Node::preference)
        .filter(own -> own != Preference.NONE)
        .findFirst()
        .orElse(Preference.NONE);
  }

  default boolean contains(Predicate<Node> test) {
    return test.test(this) || parts().stream().anyMatch(part -> part.contains(test));
  }

  /** Whether it matters how this matches, and not only how far. */
  default boolean involvesGroups() {
    return contains(part -> part instanceof Group || part instanceof BackReference);
  }

  /** One character that is, or is not, among the members. */
  record Characters(BitSet members, boolean negated) implements Node {
    boolean has(int character) {
      return members.get(character) != negated;
    }
  }

  record Sequence(List<Node> parts) implements Node {}

  record Choice(List<Node> parts) implements Node {
    @Override
    public Preference preference() {
      return Preference.LONGEST;
    }
  }

  /** The body, so many times. A quantifier such as {2} has no preference of its own. */
  record Repeat(Node body, int fewest, int most, Preference own) implements Node {
    static final int UNBOUNDED = Integer.MAX_VALUE;

    @Override
    public List<Node> parts() {
      return List.of(body);
    }

    @Override
    public Preference preference() {
      return own == Preference.NONE ? body.preference() : own;
    }
  }

  /** Brackets that capture. */
  record Group(Node body, int number) implements Node {
    @Override
    public List<Node> parts() {
      return List.of(body);
    }
  }

  record BackReference(int number, boolean ignoresCase) implements Node {}

  record Lookaround(Node body, boolean ahead, boolean wanted) implements Node {}

  /** A place between two characters. */
  enum Anchor implements Node {
    TEXT_START,
    TEXT_END,
    LINE_START,
    LINE_END,
    WORD_START,
    WORD_END,
    WORD_EDGE,
    NO_WORD_EDGE
  }
}
