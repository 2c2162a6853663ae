package dev.lara.language.expand;

import dev.lara.language.statement.Script;
import java.util.Collection;
import java.util.List;

/** Finds the variables that the text of {@code sql('...')} may read. */
final class SqlWords {
  private SqlWords() {}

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
