package dev.lara.builtin.regex;

import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.function.LongConsumer;

/** A text that is being searched. Places in it count code points. */
final class Subject {
  private final int[] characters;
  private final Regex regex;
  private final LongConsumer meter;
  private final IdentityHashMap<Node, BitSet> endsBehind = new IdentityHashMap<>(2);

  Subject(String text, Regex regex, LongConsumer meter) {
    this.characters = text.codePoints().toArray();
    this.regex = regex;
    this.meter = meter;
  }

  int length() {
    return characters.length;
  }

  int at(int place) {
    return characters[place];
  }

  String between(int start, int end) {
    return new String(characters, start, end - start);
  }

  void spend(long steps) {
    meter.accept(steps);
  }

  /** The lengths of a part's matches at a place. */
  BitSet lengths(Node node, int start, int limit) {
    BitSet lengths = new BitSet();
    regex
        .automaton(node)
        .run(
            this,
            start,
            start,
            limit,
            (from, end) -> {
              lengths.set(end - start);
              return start;
            });
    return lengths;
  }

  /** Whether a part has a match that starts within these bounds. */
  boolean has(Node node, int from, int lastStart) {
    boolean[] found = {false};
    regex
        .automaton(node)
        .run(
            this,
            from,
            lastStart,
            length(),
            (start, end) -> {
              found[0] = true;
              return -1;
            });
    return found[0];
  }

  /** Whether an anchor or a lookaround holds at a place. */
  boolean holds(Node constraint, int place) {
    if (constraint instanceof Node.Lookaround look) {
      return look.wanted()
          == (look.ahead() ? has(look.body(), place, place) : allEnds(look.body()).get(place));
    }
    return switch ((Node.Anchor) constraint) {
      case TEXT_START -> place == 0;
      case TEXT_END -> place == length();
      case LINE_START -> place == 0 || at(place - 1) == '\n';
      case LINE_END -> place == length() || at(place) == '\n';
      case WORD_START -> !isWord(place - 1) && isWord(place);
      case WORD_END -> isWord(place - 1) && !isWord(place);
      case WORD_EDGE -> isWord(place - 1) != isWord(place);
      case NO_WORD_EDGE -> isWord(place - 1) == isWord(place);
    };
  }

  private boolean isWord(int place) {
    return place >= 0 && place < length() && CharacterClasses.isWord(at(place));
  }

  private BitSet allEnds(Node node) {
    BitSet known = endsBehind.get(node);
    if (known != null) {
      return known;
    }
    BitSet ends = new BitSet();
    regex
        .automaton(node)
        .run(
            this,
            0,
            length(),
            length(),
            (start, end) -> {
              ends.set(end);
              return length();
            });
    endsBehind.put(node, ends);
    return ends;
  }
}
