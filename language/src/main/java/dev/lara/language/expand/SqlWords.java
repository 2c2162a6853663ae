package dev.lara.language.expand;

import dev.lara.language.statement.Script;
import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;

/** Finds the variables that the text of {@code sql('...')} may read. */
public final class SqlWords {
  private SqlWords() {}

  /**
   * Replaces each {@code :name} by a text that is no longer, so that errors keep their places. A
   * colon belongs to SQL if it is in a cast, a slice or an embedded program, or follows a value.
   */
  public static String replaceMarked(String query, UnaryOperator<String> replacement) {
    int[] text = query.codePoints().toArray();
    List<Script.Span> spans = Script.spans(query);
    StringBuilder replaced = new StringBuilder();
    int copied = 0;
    int nesting = 0;
    for (int i = 0; i + 1 < spans.size(); i++) {
      int start = spans.get(i).start();
      Script.Span next = spans.get(i + 1);
      nesting += "[{".indexOf(text[start]) >= 0 ? 1 : "]}".indexOf(text[start]) >= 0 ? -1 : 0;
      if (text[start] == ':'
          && nesting == 0
          && (start == 0 || !endsValue(text[start - 1]))
          && next.start() == start + 1
          && (next.kind() == Script.Kind.WORD || text[start + 1] == '_')) {
        String put = replacement.apply(new String(text, start + 1, next.end() - start - 1));
        replaced.append(new String(text, copied, start - copied));
        replaced.append(" ".repeat(next.end() - start - put.codePointCount(0, put.length())));
        replaced.append(put);
        copied = next.end();
      }
    }
    return replaced.append(new String(text, copied, text.length - copied)).toString();
  }

  private static boolean endsValue(int character) {
    return Character.isLetterOrDigit(character) || ":'\")]_".indexOf(character) >= 0;
  }

  /** The names that the query has as words, in any case, once for each time that it has them. */
  static List<String> mentioned(String query, Collection<String> names) {
    int[] text = query.codePoints().toArray();
    return Script.spans(query).stream()
        .filter(span -> span.kind() == Script.Kind.WORD || span.kind() == Script.Kind.OTHER)
        .map(span -> new String(text, span.start(), span.end() - span.start()))
        .map(word -> word.replaceAll("^\"|\"$", "").replace("\"\"", "\""))
        .flatMap(word -> names.stream().sorted().filter(word::equalsIgnoreCase))
        .toList();
  }
}
