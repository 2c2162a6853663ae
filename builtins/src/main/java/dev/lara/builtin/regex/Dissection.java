package dev.lara.builtin.regex;

import dev.lara.builtin.common.Letters;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Shares a match out among the groups of its expression, and checks its back references. Each part,
 * from the left, takes as much or as little as it prefers, so long as the others still match.
 */
final class Dissection {
  static final int UNSET = -1;

  private final Subject subject;
  private final Regex regex;

  /** The start and the end of each group. */
  private final int[] bounds;

  Dissection(Subject subject, Regex regex, int start, int end) {
    this.subject = subject;
    this.regex = regex;
    this.bounds = new int[2 * (regex.groups() + 1)];
    Arrays.fill(bounds, UNSET);
    bounds[0] = start;
    bounds[1] = end;
  }

  Match match() {
    return new Match(subject, bounds);
  }

  /**
   * Splits a sequence or a repetition into two nodes that match one after the other, or gives a
   * node as it is if it is not to be split. As in PostgreSQL, a run of plain parts that agree in
   * their preference acts as one, and of a repetition only the last round captures.
   */
  static List<Node> halves(Node node) {
    if (node instanceof Node.Repeat repeat
        && repeat.fewest() > 0
        && !repeat.contains(Node.BackReference.class::isInstance)) {
      int most = repeat.most() == Node.Repeat.UNBOUNDED ? repeat.most() : repeat.most() - 1;
      return List.of(
          new Node.Repeat(
              withoutGroups(repeat.body()), repeat.fewest() - 1, most, repeat.preference()),
          repeat.body());
    } else if (!(node instanceof Node.Sequence) || node.parts().size() == 1) {
      return List.of(node);
    }
    List<Node> parts = node.parts();
    int plain = 0;
    while (plain < parts.size() && isPlain(new Node.Sequence(parts.subList(0, plain + 1)))) {
      plain++;
    }
    int cut = Math.max(1, plain);
    return List.of(
        new Node.Sequence(parts.subList(0, cut)),
        new Node.Sequence(parts.subList(cut, parts.size())));
  }

  private static boolean isPlain(Node node) {
    return !node.involvesGroups()
        && !(node.contains(part -> part.preference() == Node.Preference.LONGEST)
            && node.contains(part -> part.preference() == Node.Preference.SHORTEST));
  }

  private static Node withoutGroups(Node node) {
    List<Node> parts = node.parts().stream().map(Dissection::withoutGroups).toList();
    if (node instanceof Node.Repeat repeat) {
      return new Node.Repeat(parts.get(0), repeat.fewest(), repeat.most(), repeat.own());
    }
    return parts.isEmpty()
        ? node
        : node instanceof Node.Choice ? new Node.Choice(parts) : new Node.Sequence(parts);
  }

  /**
   * Whether a node, whose automaton matches just this span, matches it with its back references.
   */
  boolean fits(Node node, int start, int end) {
    List<Node> halves = regex.halves(node);
    if (halves.isEmpty()) {
      return true;
    } else if (halves.size() == 2) {
      return fitsInTurn(halves.get(0), halves.get(1), start, end);
    } else if (node instanceof Node.BackReference reference) {
      return repeats(reference, start, end);
    } else if (node instanceof Node.Repeat repeat) {
      return fitsRepeatedly(repeat, start, end);
    } else if (node instanceof Node.Choice) {
      return node.parts().stream()
          .anyMatch(branch -> spans(branch, start, end) && fitsAfresh(branch, start, end));
    } else if (node instanceof Node.Group group) {
      bounds[2 * group.number()] = start;
      bounds[2 * group.number() + 1] = end;
    }
    return fits(node.parts().get(0), start, end);
  }

  /** Leaves no capture behind from an earlier round, nor from this attempt if it fails. */
  private boolean fitsAfresh(Node node, int start, int end) {
    forget(node);
    if (fits(node, start, end)) {
      return true;
    }
    forget(node);
    return false;
  }

  private void forget(Node node) {
    if (node instanceof Node.Group group) {
      bounds[2 * group.number()] = UNSET;
      bounds[2 * group.number() + 1] = UNSET;
    }
    node.parts().forEach(this::forget);
  }

  private boolean spans(Node node, int start, int end) {
    return subject.lengths(node, start, end).get(end - start);
  }

  /** The places where a node's matches end, the one that it prefers first. */
  static int[] ends(Subject subject, Node node, int start, int limit) {
    int[] ends =
        subject.lengths(node, start, limit).stream().map(length -> start + length).toArray();
    return node.preference() == Node.Preference.SHORTEST
        ? ends
        : IntStream.range(0, ends.length).map(i -> ends[ends.length - 1 - i]).toArray();
  }

  private boolean fitsInTurn(Node left, Node right, int start, int end) {
    for (int middle : ends(subject, left, start, end)) {
      if (spans(right, middle, end)
          && fitsAfresh(left, start, middle)
          && fitsAfresh(right, middle, end)) {
        return true;
      }
    }
    return false;
  }

  private boolean repeats(Node.BackReference reference, int start, int end) {
    int from = bounds[2 * reference.number()];
    int to = bounds[2 * reference.number() + 1];
    if (from == UNSET || to - from != end - start) {
      return false;
    }
    String earlier = subject.between(from, to);
    String later = subject.between(start, end);
    return reference.ignoresCase()
        ? Letters.lower(earlier).equals(Letters.lower(later))
        : earlier.equals(later);
  }

  /** A round of a repetition, with the ends that are still to be tried for it. */
  private record Round(int start, Iterator<Integer> ends) {}

  /** A search in depth with a stack of its own, since there may be as many rounds as characters. */
  private boolean fitsRepeatedly(Node.Repeat repeat, int start, int end) {
    Node body = repeat.body();
    if (body instanceof Node.BackReference reference && bounds[2 * reference.number()] == UNSET) {
      return false;
    } else if (start == end) {
      // One empty round is better than none, because it sets the groups.
      boolean wanted = repeat.fewest() > 0 || body.preference() != Node.Preference.SHORTEST;
      return (wanted && spans(body, start, end) && fitsAfresh(body, start, end))
          || repeat.fewest() == 0;
    }
    Set<List<Integer>> tried = new HashSet<>();
    Deque<Round> rounds = new ArrayDeque<>(List.of(round(body, start, end)));
    while (!rounds.isEmpty()) {
      Round round = rounds.element();
      if (!round.ends.hasNext()) {
        rounds.pop();
        continue;
      }
      int next = round.ends.next();
      int count = rounds.size();
      if ((next == round.start && count > repeat.fewest())
          || !fitsAfresh(body, round.start, next)) {
        continue;
      } else if (next == end && count >= repeat.fewest()) {
        return true;
      }
      int countThatMatters =
          repeat.most() == Node.Repeat.UNBOUNDED ? Math.min(count, repeat.fewest()) : count;
      if (count < repeat.most() && tried.add(List.of(next, countThatMatters))) {
        rounds.push(round(body, next, end));
      }
    }
    return false;
  }

  private Round round(Node body, int start, int limit) {
    return new Round(start, Arrays.stream(ends(subject, body, start, limit)).iterator());
  }
}
