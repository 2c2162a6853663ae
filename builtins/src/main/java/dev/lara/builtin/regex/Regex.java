package dev.lara.builtin.regex;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A regular expression, ready to search. Any number of threads may use it. */
public final class Regex {
  private static final int MOST_CACHED = 256;
  private static final int MOST_GROUPS = 200;
  private static final Map<String, Regex> BY_PATTERN = new ConcurrentHashMap<>();
  private static final Pattern FLAGS =
      Pattern.compile("\\*\\*\\*(=)|(?:\\*\\*\\*:)?(?:\\(\\?([a-zA-Z]+)\\))?");

  /** A node as a key. Comparing nodes by their parts would take longer than most searches. */
  private record Identity(Node node) {
    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
      return other instanceof Identity that && node == that.node;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(node);
    }
  }

  private final Node root;
  private final int groups;
  private final boolean refersBack;
  private final Map<Identity, Automaton> automata = new ConcurrentHashMap<>();
  private final Map<Identity, List<Node>> halves = new ConcurrentHashMap<>();

  private Regex(String pattern) {
    Matcher flags = flags(pattern);
    Parser parser = new Parser(pattern.substring(flags.end()), Options.of(letters(flags)));
    root = parser.parse();
    groups = parser.groups();
    refersBack = root.contains(Node.BackReference.class::isInstance);
    if (groups > MOST_GROUPS) {
      throw Automaton.tooComplex();
    }
  }

  /** Reads a pattern, which may start with flags such as {@code (?i)}. */
  public static Regex of(String pattern) {
    if (BY_PATTERN.size() > MOST_CACHED) {
      BY_PATTERN.clear();
    }
    return BY_PATTERN.computeIfAbsent(pattern, Regex::new);
  }

  /** The pattern that means what this one means under these flags. Its own override them. */
  public static String withFlags(String pattern, String letters) {
    if (letters.isEmpty()) {
      return pattern;
    } else if (Options.of(letters).literal()) {
      return "(?" + letters + ")" + pattern;
    }
    Matcher flags = flags(pattern);
    return "(?" + letters + letters(flags) + ")" + pattern.substring(flags.end());
  }

  private static Matcher flags(String pattern) {
    Matcher flags = FLAGS.matcher(pattern);
    flags.lookingAt();
    return flags;
  }

  private static String letters(Matcher flags) {
    return flags.group(1) != null ? "q" : Objects.requireNonNullElse(flags.group(2), "");
  }

  /** An expression of RE2's that finds a match in the same texts, if there is a small one. */
  public Optional<String> forRe2() {
    return Re2Writer.write(root, automaton(root).size());
  }

  /** One that also finds the same matches, with the same groups. */
  public Optional<String> forRe2Matches() {
    return Unambiguity.holds(root) ? forRe2() : Optional.empty();
  }

  /** Whether the text has a match. The meter is told of the work, and may throw to stop it. */
  public boolean test(String text, LongConsumer meter) {
    Subject subject = new Subject(text, this, meter);
    return refersBack ? find(subject, 0).isPresent() : subject.has(root, 0, subject.length());
  }

  /** The matches from a place on, which do not overlap. Each is found when it is asked for. */
  public Stream<Match> matches(String text, int from, LongConsumer meter) {
    Subject subject = new Subject(text, this, meter);
    return Stream.iterate(
            find(subject, from),
            Optional::isPresent,
            last ->
                last.flatMap(match -> find(subject, Math.max(match.end(0), match.start(0) + 1))))
        .map(Optional::orElseThrow);
  }

  private Optional<Match> find(Subject subject, int from) {
    for (int next = from; next <= subject.length(); next++) {
      int[] span = leftmost(subject, next);
      if (span[0] == Dissection.UNSET) {
        break;
      }
      for (int end :
          refersBack
              ? Dissection.ends(subject, root, span[0], subject.length())
              : new int[] {span[1]}) {
        Dissection dissection = new Dissection(subject, this, span[0], end);
        if (dissection.fits(root, span[0], end)) {
          return Optional.of(dissection.match());
        }
      }
      next = span[0];
    }
    return Optional.empty();
  }

  private int[] leftmost(Subject subject, int from) {
    int[] span = {Dissection.UNSET, Dissection.UNSET};
    boolean shortest = root.preference() == Node.Preference.SHORTEST;
    automaton(root)
        .run(
            subject,
            from,
            subject.length(),
            subject.length(),
            (start, end) -> {
              span[0] = start;
              span[1] = end;
              return shortest ? start - 1 : start;
            });
    return span;
  }

  public int groups() {
    return groups;
  }

  Automaton automaton(Node node) {
    return automata.computeIfAbsent(new Identity(node), unused -> new Automaton(node));
  }

  /** The {@link Dissection#halves} of a node, or none if it need not be dissected. */
  List<Node> halves(Node node) {
    return halves.computeIfAbsent(
        new Identity(node), unused -> node.involvesGroups() ? Dissection.halves(node) : List.of());
  }
}
