package dev.lara.builtin.regex;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.error.LaraException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads what PostgreSQL calls an advanced regular expression, after its flags. */
final class Parser {
  private static final int MOST_REPEATS = 255;
  private static final int DEEPEST_NESTING = 100;

  private final Source in;
  private final Options options;
  private final CharacterParser characters;
  private final BitSet closedGroups = new BitSet();
  private int groups;
  private int depth;
  private int lookarounds;

  Parser(String pattern, Options options) {
    this.in = new Source(pattern);
    this.options = options;
    this.characters = new CharacterParser(in, options);
  }

  static LaraException invalid(String reason) {
    return badValue("invalid regular expression: " + reason);
  }

  int groups() {
    return groups;
  }

  Node parse() {
    if (options.literal()) {
      return new Node.Sequence(in.rest().codePoints().mapToObj(characters::single).toList());
    }
    Node whole = choice();
    if (!in.atEnd()) {
      throw invalid("a ) has no (");
    }
    return whole;
  }

  private Node choice() {
    List<Node> branches = new ArrayList<>();
    do {
      List<Node> parts = new ArrayList<>();
      for (skipIgnored(); !in.atEnd() && !in.sees("|") && !in.sees(")"); skipIgnored()) {
        parts.add(constraint().orElseGet(() -> quantified(atom())));
      }
      branches.add(new Node.Sequence(parts));
    } while (in.take("|"));
    return branches.size() == 1 ? branches.get(0) : new Node.Choice(branches);
  }

  private void skipIgnored() {
    while (true) {
      if (in.take("(?#")) {
        in.skipPast(')');
      } else if (options.expanded() && in.take("#")) {
        in.skipPast('\n');
      } else if (options.expanded() && !in.atEnd() && CharacterClasses.isSpace(in.peek())) {
        in.next();
      } else {
        return;
      }
    }
  }

  /** What matches a place, and so takes no quantifier. */
  private Optional<Node> constraint() {
    for (String opening : List.of("(?=", "(?!", "(?<=", "(?<!")) {
      if (in.take(opening)) {
        lookarounds++;
        Node body = bracketed();
        lookarounds--;
        return Optional.of(
            new Node.Lookaround(body, !opening.contains("<"), opening.endsWith("=")));
      }
    }
    return Stream.of("^", "$", "\\A", "\\Z", "\\m", "[[:<:]]", "\\M", "[[:>:]]", "\\y", "\\Y")
        .filter(in::take)
        .findFirst()
        .map(this::anchor);
  }

  private Node anchor(String spelling) {
    return switch (spelling) {
      case "^" -> options.anchorsLines() ? Node.Anchor.LINE_START : Node.Anchor.TEXT_START;
      case "$" -> options.anchorsLines() ? Node.Anchor.LINE_END : Node.Anchor.TEXT_END;
      case "\\A" -> Node.Anchor.TEXT_START;
      case "\\Z" -> Node.Anchor.TEXT_END;
      case "\\m", "[[:<:]]" -> Node.Anchor.WORD_START;
      case "\\M", "[[:>:]]" -> Node.Anchor.WORD_END;
      case "\\y" -> Node.Anchor.WORD_EDGE;
      default -> Node.Anchor.NO_WORD_EDGE;
    };
  }

  private Node bracketed() {
    if (++depth > DEEPEST_NESTING) {
      throw Automaton.tooComplex();
    }
    Node body = choice();
    depth--;
    if (!in.take(")")) {
      throw invalid("a ( has no )");
    }
    return body;
  }

  private Node atom() {
    if (in.sees("*") || in.sees("+") || in.sees("?") || seesBound()) {
      throw invalid("a quantifier has nothing to repeat");
    } else if (in.take("(?:") || (lookarounds > 0 && in.take("("))) {
      return bracketed();
    } else if (in.take("(")) {
      int number = ++groups;
      Node group = new Node.Group(bracketed(), number);
      closedGroups.set(number);
      return group;
    }
    return backReference().orElseGet(characters::read);
  }

  /** Several digits that name no group are a character's code in octal. */
  private Optional<Node> backReference() {
    String digits = in.sees("\\") ? in.digitsAfter(1) : "";
    if (digits.isEmpty()
        || digits.startsWith("0")
        || (digits.length() > 1
            && new BigInteger(digits).compareTo(BigInteger.valueOf(groups)) > 0)) {
      return Optional.empty();
    }
    in.take("\\" + digits);
    if (lookarounds > 0 || !closedGroups.get(Integer.parseInt(digits))) {
      throw invalid("\\" + digits + " refers to no group that it can");
    }
    return Optional.of(new Node.BackReference(Integer.parseInt(digits), options.ignoresCase()));
  }

  private boolean seesBound() {
    return in.sees("{") && !in.digitsAfter(1).isEmpty();
  }

  private Node quantified(Node atom) {
    skipIgnored();
    if (in.take("*")) {
      return new Node.Repeat(atom, 0, Node.Repeat.UNBOUNDED, greed());
    } else if (in.take("+")) {
      return new Node.Repeat(atom, 1, Node.Repeat.UNBOUNDED, greed());
    } else if (in.take("?")) {
      return new Node.Repeat(atom, 0, 1, greed());
    } else if (!seesBound()) {
      return atom;
    }
    in.next();
    int fewest = count();
    boolean ranged = in.take(",");
    int most = !ranged ? fewest : in.sees("}") ? Node.Repeat.UNBOUNDED : count();
    if (!in.take("}") || fewest > most) {
      throw invalid("a bound is not {m}, {m,} or {m,n} with m up to n");
    }
    Node.Preference greed = greed();
    return most == 0
        ? new Node.Sequence(List.of())
        : new Node.Repeat(atom, fewest, most, ranged ? greed : Node.Preference.NONE);
  }

  private Node.Preference greed() {
    return in.take("?") ? Node.Preference.SHORTEST : Node.Preference.LONGEST;
  }

  private int count() {
    String digits = in.digitsAfter(0);
    if (digits.isEmpty()
        || new BigInteger(digits).compareTo(BigInteger.valueOf(MOST_REPEATS)) > 0) {
      throw invalid("a bound counts from 0 to " + MOST_REPEATS);
    }
    in.take(digits);
    return Integer.parseInt(digits);
  }
}
