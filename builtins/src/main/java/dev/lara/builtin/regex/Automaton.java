package dev.lara.builtin.regex;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Thompson's automaton for a part of a regular expression. It follows all ways to match at once, so
 * a search takes time in proportion to the text. A back reference matches anything here, and {@link
 * Dissection} checks it.
 */
final class Automaton {
  private static final int MOST_STATES = 100_000;
  private static final int ACCEPT = 0;
  private static final int NOWHERE = -1;
  private static final Node ANYTHING =
      new Node.Repeat(
          new Node.Characters(new BitSet(), true), 0, Node.Repeat.UNBOUNDED, Node.Preference.NONE);

  /** It goes on if its test passes, or without a test to both of two states. */
  private record State(@Nullable Node test, int next, int other) {}

  /** Is told of each place where a match ends, with the earliest start of such a match. */
  interface Listener {
    /** Returns the latest start that is still of interest. */
    int matched(int start, int end);
  }

  private final List<State> states = new ArrayList<>(List.of(new State(null, NOWHERE, NOWHERE)));
  private final int first;

  Automaton(Node node) {
    first = compile(node, ACCEPT);
  }

  static LaraException tooComplex() {
    return new LaraException(ErrorKind.LIMIT_EXCEEDED, "the regular expression is too complex");
  }

  int size() {
    return states.size();
  }

  private int add(@Nullable Node test, int next, int other) {
    if (states.size() >= MOST_STATES) {
      throw tooComplex();
    }
    states.add(new State(test, next, other));
    return states.size() - 1;
  }

  /** Adds the states of a node that is followed by {@code next}, and returns its first. */
  private int compile(Node node, int next) {
    List<Node> parts = node.parts();
    int start = next;
    if (node instanceof Node.Repeat repeat) {
      return repeat(repeat, next);
    } else if (node instanceof Node.BackReference) {
      return compile(ANYTHING, next);
    } else if (node instanceof Node.Choice) {
      start = NOWHERE;
      for (Node branch : parts) {
        start = add(null, compile(branch, next), start);
      }
    } else if (node instanceof Node.Sequence || node instanceof Node.Group) {
      for (int i = parts.size() - 1; i >= 0; i--) {
        start = compile(parts.get(i), start);
      }
    } else {
      start = add(node, next, NOWHERE);
    }
    return start;
  }

  private int repeat(Node.Repeat repeat, int next) {
    int start = add(null, next, NOWHERE);
    if (repeat.most() == Node.Repeat.UNBOUNDED) {
      states.set(start, new State(null, compile(repeat.body(), start), next));
    } else {
      for (int i = repeat.fewest(); i < repeat.most(); i++) {
        start = add(null, compile(repeat.body(), start), next);
      }
    }
    for (int i = 0; i < repeat.fewest(); i++) {
      start = compile(repeat.body(), start);
    }
    return start;
  }

  /**
   * Finds the matches that start from {@code from} to {@code lastStart}, and end by {@code limit}.
   */
  void run(Subject subject, int from, int lastStart, int limit, Listener listener) {
    subject.spend(states.size());
    Threads now = new Threads();
    Threads then = new Threads();
    int latest = lastStart;
    for (int at = from; at <= limit && (now.count > 0 || at <= latest); at++) {
      if (at <= latest) {
        now.enter(first, at, subject, at);
      }
      if (now.enteredAt[ACCEPT] == at + 1 && now.starts[ACCEPT] <= latest) {
        latest = Math.min(latest, listener.matched(now.starts[ACCEPT], at));
      }
      subject.spend(now.count + 1L);
      then.count = 0;
      for (int i = 0; i < now.count && at < limit; i++) {
        State state = states.get(now.waiting[i]);
        int start = now.starts[now.waiting[i]];
        if (start <= latest
            && state.test instanceof Node.Characters characters
            && characters.has(subject.at(at))) {
          then.enter(state.next, start, subject, at + 1);
        }
      }
      Threads done = now;
      now = then;
      then = done;
    }
  }

  /** The states at one place in the text. Those of earlier starts come first, and so prevail. */
  private final class Threads {
    final int[] waiting = new int[states.size()];
    final int[] starts = new int[states.size()];

    /** One more than the last place at which each state was entered. */
    final int[] enteredAt = new int[states.size()];

    final int[] pending = new int[2 * states.size() + 1];
    int count;

    void enter(int entry, int start, Subject subject, int at) {
      int top = 0;
      pending[top++] = entry;
      while (top > 0) {
        int index = pending[--top];
        if (index == NOWHERE || enteredAt[index] == at + 1) {
          continue;
        }
        enteredAt[index] = at + 1;
        starts[index] = start;
        State state = states.get(index);
        if (index == ACCEPT || state.test instanceof Node.Characters) {
          waiting[count++] = index;
        } else if (state.test == null || subject.holds(state.test, at)) {
          pending[top++] = state.other;
          pending[top++] = state.next;
        }
      }
    }
  }
}
