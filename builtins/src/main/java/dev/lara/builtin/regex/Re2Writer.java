package dev.lara.builtin.regex;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Writes an expression in RE2's syntax, with every class spelt out. RE2 prefers other matches, so
 * it serves to find one only where {@link Unambiguity} holds.
 */
final class Re2Writer {
  /** RE2 refuses an expression that is much larger, with its repetitions written out. */
  private static final int MOST_STATES = 500;

  private static final int MOST_RANGES = 6000;

  private static final Map<Node, String> ANCHORS =
      Map.of(
          Node.Anchor.TEXT_START,
          "\\A",
          Node.Anchor.TEXT_END,
          "\\z",
          Node.Anchor.LINE_START,
          "(?m:^)",
          Node.Anchor.LINE_END,
          "(?m:$)");

  private Re2Writer() {}

  static Optional<String> write(Node root, int states) {
    return states > MOST_STATES
            || root.contains(Re2Writer::isBeyondRe2)
            || ranges(root) > MOST_RANGES
        ? Optional.empty()
        : Optional.of(text(root));
  }

  private static boolean isBeyondRe2(Node node) {
    return node instanceof Node.BackReference
        || node instanceof Node.Lookaround
        || (node instanceof Node.Anchor && !ANCHORS.containsKey(node));
  }

  private static long ranges(Node node) {
    if (node instanceof Node.Characters characters) {
      return ranges(characters.members()).size();
    }
    long once = node.parts().stream().mapToLong(Re2Writer::ranges).sum();
    return node instanceof Node.Repeat repeat
        ? once
            * (repeat.most() == Node.Repeat.UNBOUNDED
                ? Math.max(1, repeat.fewest())
                : repeat.most())
        : once;
  }

  private static List<String> ranges(BitSet members) {
    List<String> ranges = new ArrayList<>();
    for (int first = members.nextSetBit(0); first >= 0; ) {
      int end = members.nextClearBit(first);
      ranges.add(character(first) + (end - first > 1 ? "-" + character(end - 1) : ""));
      first = members.nextSetBit(end);
    }
    return ranges;
  }

  private static String text(Node node) {
    if (node instanceof Node.Characters characters) {
      String members = String.join("", ranges(characters.members()));
      if (characters.negated()) {
        return members.isEmpty() ? "(?s:.)" : "[^" + members + "]";
      }
      return characters.members().cardinality() == 1 ? members : "[" + members + "]";
    } else if (node instanceof Node.Repeat repeat) {
      return "(?:"
          + text(repeat.body())
          + "){"
          + repeat.fewest()
          + ","
          + (repeat.most() == Node.Repeat.UNBOUNDED ? "" : repeat.most())
          + "}";
    } else if (node instanceof Node.Group group) {
      return "(" + text(group.body()) + ")";
    } else if (node instanceof Node.Anchor) {
      return requireNonNull(ANCHORS.get(node));
    }
    Stream<String> parts = node.parts().stream().map(Re2Writer::text);
    return node instanceof Node.Choice
        ? parts.collect(joining("|", "(?:", ")"))
        : parts.collect(joining());
  }

  private static String character(int code) {
    return code < 0x80 && Character.isLetterOrDigit(code)
        ? Character.toString(code)
        : "\\x{" + Integer.toHexString(code) + "}";
  }
}
