package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.builtin.regex.Match;
import dev.lara.builtin.regex.Regex;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Regular expressions, and the patterns of LIKE and SIMILAR TO. */
final class PatternFunctions extends Section {
  private static final Pattern REFERENCE = Pattern.compile("\\\\([1-9&\\\\])");

  @Override
  void defineAll() {
    planned(
        ScalarFunction.REGEXP_LIKE,
        "regexp_like(text, text) boolean",
        a -> Regex.of(a.text(1)).test(a.text(0), a.meter()));
    strict("$with_flags(text, text) text", a -> Regex.withFlags(a.text(0), a.text(1)));
    strict("substring(text, text) text", a -> firstGroup(a, a.text(1)));
    strict("substring(text, text, text) text", a -> firstGroup(a, similar(a.text(1), a.text(2))));
    strict(
        "regexp_match(text, text, text = '') text[]",
        a -> matches(a, 1, a.text(2)).findFirst().map(PatternFunctions::groups).orElse(null));
    strict(
        "regexp_matches(text, text, text = '') rows(text[])",
        a -> chosen(a, 1, a.text(2)).map(PatternFunctions::groups).toList());
    strict(
        "regexp_replace(text, text, text, text = '') text",
        a -> replace(a, chosen(a, 1, a.text(3))));
    strict(
        "regexp_replace(text, text, text, int) text", a -> replace(a, chosen(a, a.integer(3), "")));
    strict(
        "regexp_replace(text, text, text, int, int, text = '') text", PatternFunctions::replaceNth);
    strict("regexp_split_to_array(text, text, text = '') text[]", PatternFunctions::split);
    strict("regexp_split_to_table(text, text, text = '') rows(text)", PatternFunctions::split);
    strict(
        "regexp_count(text, text, int = '1', text = '') int",
        a -> matches(a, a.integer(2), a.text(3)).count());
    strict(
        "regexp_instr(text, text, int = '1', int = '1', int = '0', text = '', int = '0') int",
        PatternFunctions::place);
    strict(
        "regexp_substr(text, text, int = '1', int = '1', text = '', int = '0') text",
        PatternFunctions::nthText);
    strict("like_escape(text, text) text", a -> like(a.text(0), a.text(1)));
    strict("similar_to_escape(text, text = '\\') text", a -> similar(a.text(0), a.text(1)));
  }

  private static int atLeast(int least, int value, String what) {
    if (value < least) {
      throw badValue("the " + what + " must be at least " + least + ", not " + value);
    }
    return value;
  }

  /** The matches of the second argument in the first, from a place that counts from 1. */
  private static Stream<Match> matches(Arguments a, int start, String flags) {
    return Regex.of(Regex.withFlags(a.text(1), flags))
        .matches(a.text(0), atLeast(1, start, "start") - 1, a.meter());
  }

  /** The first match, or under the flag g all. */
  private static Stream<Match> chosen(Arguments a, int start, String flags) {
    return matches(a, start, flags.replace("g", ""))
        .limit(flags.contains("g") ? Long.MAX_VALUE : 1);
  }

  private static @Nullable String firstGroup(Arguments a, String pattern) {
    return Regex.of(pattern)
        .matches(a.text(0), 0, a.meter())
        .findFirst()
        .map(match -> groups(match).get(0))
        .orElse(null);
  }

  /** A pattern without groups counts as one. */
  private static List<@Nullable String> groups(Match match) {
    return IntStream.rangeClosed(Math.min(1, match.groups()), match.groups())
        .mapToObj(match::text)
        .toList();
  }

  private static String replaceNth(Arguments a) {
    Stream<Match> all = matches(a, a.integer(3), a.text(5).replace("g", ""));
    int nth = atLeast(0, a.integer(4), "number of the match");
    return replace(a, nth == 0 ? all : all.skip(nth - 1L).limit(1));
  }

  private static String replace(Arguments a, Stream<Match> matches) {
    int[] characters = a.text(0).codePoints().toArray();
    StringBuilder replaced = new StringBuilder();
    int copied = 0;
    for (Iterator<Match> found = matches.iterator(); found.hasNext(); ) {
      Match match = found.next();
      replaced.append(new String(characters, copied, match.start(0) - copied));
      replaced.append(
          REFERENCE
              .matcher(a.text(2))
              .replaceAll(mark -> Matcher.quoteReplacement(referent(match, mark.group(1)))));
      copied = match.end(0);
      a.room(replaced.length());
    }
    return replaced + new String(characters, copied, characters.length - copied);
  }

  private static String referent(Match match, String mark) {
    return mark.equals("\\")
        ? mark
        : Objects.requireNonNullElse(match.text(mark.equals("&") ? 0 : Integer.parseInt(mark)), "");
  }

  /** An empty match splits nothing at either end of the text, nor just after another match. */
  private static List<String> split(Arguments a) {
    int[] characters = a.text(0).codePoints().toArray();
    List<String> pieces = new ArrayList<>();
    int copied = 0;
    for (Match match : matches(a, 1, a.text(2)).toList()) {
      if (match.start(0) < characters.length && match.end(0) > copied) {
        pieces.add(new String(characters, copied, match.start(0) - copied));
        copied = match.end(0);
      }
    }
    pieces.add(new String(characters, copied, characters.length - copied));
    return pieces;
  }

  private static Optional<Match> nth(Arguments a, String flags) {
    return matches(a, a.integer(2), flags)
        .skip(atLeast(1, a.integer(3), "number of the match") - 1L)
        .findFirst();
  }

  private static int group(Match match, int wanted) {
    return wanted == 1 && match.groups() == 0 ? 0 : wanted;
  }

  private static long place(Arguments a) {
    int wanted = atLeast(0, a.integer(6), "number of the group");
    if (a.whole(4) != 0 && a.whole(4) != 1) {
      throw badValue(
          "regexp_instr takes 0 for the start of a match or 1 for its end, not " + a.whole(4));
    }
    return nth(a, a.text(5))
        .filter(match -> match.has(group(match, wanted)))
        .map(
            match ->
                1L
                    + (a.whole(4) == 0
                        ? match.start(group(match, wanted))
                        : match.end(group(match, wanted))))
        .orElse(0L);
  }

  private static @Nullable String nthText(Arguments a) {
    int wanted = atLeast(0, a.integer(5), "number of the group");
    return nth(a, a.text(4)).map(match -> match.text(group(match, wanted))).orElse(null);
  }

  private static int escapeCharacter(String escape) {
    if (escape.codePointCount(0, escape.length()) > 1) {
      throw badValue("an ESCAPE is one character");
    }
    return escape.isEmpty() ? -1 : escape.codePointAt(0);
  }

  /** A LIKE pattern whose escape is the backslash. */
  private static String like(String pattern, String escape) {
    int mark = escapeCharacter(escape);
    StringBuilder rewritten = new StringBuilder();
    boolean escaped = false;
    for (int c : pattern.codePoints().toArray()) {
      boolean escapes = !escaped && c == mark;
      rewritten.append(escapes ? "\\" : c == '\\' && !escaped ? "\\\\" : Character.toString(c));
      escaped = escapes;
    }
    return rewritten.toString();
  }

  /** The regular expression for a SIMILAR TO pattern. Two escaped quotes enclose its one group. */
  private static String similar(String pattern, String escape) {
    int mark = escapeCharacter(escape);
    Iterator<String> separators = List.of("){1,1}?(", "){1,1}(?:").iterator();
    StringBuilder regex = new StringBuilder("^(?:");
    boolean escaped = false;
    boolean inClass = false;
    for (int c : pattern.codePoints().toArray()) {
      String character = Character.toString(c);
      if (escaped && c == '"' && !inClass) {
        if (!separators.hasNext()) {
          throw badValue("a SIMILAR pattern has at most two escaped quotes");
        }
        regex.append(separators.next());
      } else if (escaped || (c != mark && (c == '\\' || (!inClass && ".^$".contains(character))))) {
        regex.append('\\').append(character);
      } else if (c != mark) {
        regex.append(
            inClass ? character : c == '%' ? ".*" : c == '_' ? "." : c == '(' ? "(?:" : character);
        inClass = c == '[' || (inClass && c != ']');
      }
      escaped = !escaped && c == mark;
    }
    return regex + ")$";
  }
}
