package dev.lara.cli;

import dev.lara.data.Name;
import dev.lara.error.LaraException;
import dev.lara.jdbc.CatalogBrowser;
import dev.lara.jdbc.CatalogBrowser.Entry;
import dev.lara.session.Session;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/**
 * Completes keywords, stores, tables and the columns of the tables that the statement names. It
 * reaches only the stores that are named, so one that is down does not slow the others.
 */
final class Names implements Completer {
  static final Set<String> KEYWORDS =
      Pattern.compile("\\s+")
          .splitAsStream(
              """
              ALL ALTER ANALYZE AND AS BETWEEN BY CASE CAST CREATE CROSS DESC DESCRIBE DISTINCT
              DIVIDE DO DROP ELSE END EXCEPT EXISTS EXPLAIN FILTER FOR FORMAT FROM FULL GROUP HAVING
              IF IN INSERT INTERSECT INTO IS JOIN KEY KILL LARA LEFT LIKE LIMIT MERGE MINUS NOT NULL
              OFFSET ON OPERATOR OPTIONS OR ORDER OUTER OVER PARTITION PRIMARY QUERIES RESET RIGHT
              SCHEMAS SELECT SET SHOW STORE STORES STRICT TABLE TABLES THEN TYPE UNION USING VALUES
              VIEW VIEWS WHEN WHERE WHILE WITH""")
          .collect(Collectors.toUnmodifiableSet());

  private static final Pattern DOTTED =
      Pattern.compile("(?U)(?:\\w+|\"[^\"]*\")(?:\\.(?:\\w+|\"[^\"]*\")){0,2}");

  private final Session session;
  private final CatalogBrowser browser;
  private final Map<String, List<String>> known = new HashMap<>();

  Names(Session session) {
    this.session = session;
    this.browser = new CatalogBrowser(session, skipped -> {});
  }

  /** Forgets what it has looked up, after a statement that may have changed it. */
  void forget() {
    known.clear();
  }

  @Override
  public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
    for (String name : candidates(line.line(), line.word())) {
      candidates.add(new Candidate(name, name, null, null, null, null, !name.endsWith(".")));
    }
  }

  /** What the word at the cursor may become. */
  List<String> candidates(String statement, String word) {
    String qualifier = word.substring(0, word.lastIndexOf('.') + 1);
    List<String> stores = lookUp("stores", () -> browser.stores().stream());
    Optional<String> store =
        stores.stream().filter(name -> startsWith(qualifier, spell(name) + ".")).findFirst();
    Stream<String> names;
    if (store.isPresent()) {
      names = tablesOf(store.get()).stream();
    } else if (qualifier.isEmpty()) {
      boolean lower = word.equals(word.toLowerCase(Locale.ROOT));
      names =
          Stream.of(
                  stores.stream().map(name -> spell(name) + "."),
                  bareNames().stream(),
                  columnsIn(statement, stores, ""),
                  word.isEmpty()
                      ? Stream.<String>empty()
                      : KEYWORDS.stream().map(key -> lower ? key.toLowerCase(Locale.ROOT) : key))
              .flatMap(stream -> stream);
    } else {
      names =
          columnsIn(statement, stores, qualifier.substring(0, qualifier.length() - 1))
              .map(column -> qualifier + column);
    }
    return names.filter(name -> startsWith(name, word)).distinct().sorted().toList();
  }

  private List<String> bareNames() {
    return firstColumn("SHOW TABLES");
  }

  private List<String> tablesOf(String store) {
    return lookUp(
        "tables of " + store,
        () -> {
          List<Entry> tables = browser.tables(store);
          return tables.stream().flatMap(table -> spellings(store, table));
        });
  }

  /** A table in a store's usual schema goes by two names. */
  private static Stream<String> spellings(String store, Entry table) {
    String schema = table.schema();
    String brief = spell(store) + "." + spell(table.name());
    if (schema == null || Set.of("public", "main").contains(schema)) {
      return Stream.of(brief);
    }
    return Stream.of(spell(store) + "." + spell(schema) + "." + spell(table.name()));
  }

  /** The columns of the tables in a statement, or of the one with this alias or name. */
  private Stream<String> columnsIn(String statement, List<String> stores, String alias) {
    return DOTTED
        .matcher(statement)
        .results()
        .filter(name -> isTable(name.group(), stores))
        .filter(
            name ->
                alias.isEmpty()
                    || name.group()
                        .toLowerCase(Locale.ROOT)
                        .endsWith(alias.toLowerCase(Locale.ROOT))
                    || Pattern.compile("(?i)\\s+(as\\s+)?" + Pattern.quote(alias) + "\\b")
                        .matcher(statement.substring(name.end()))
                        .lookingAt())
        .flatMap(name -> firstColumn("DESCRIBE " + name.group()).stream());
  }

  private boolean isTable(String name, List<String> stores) {
    return bareNames().stream().anyMatch(name::equalsIgnoreCase)
        || stores.stream().anyMatch(store -> startsWith(name, spell(store) + "."));
  }

  private List<String> firstColumn(String statement) {
    return lookUp(
        statement,
        () -> session.rows(statement).stream().map(row -> spell(String.valueOf(row.get(0)))));
  }

  /** A look-up that fails just offers nothing: running the statement will say why. */
  private List<String> lookUp(String key, Supplier<Stream<String>> names) {
    return known.computeIfAbsent(
        key,
        unused -> {
          try {
            return names.get().toList();
          } catch (LaraException e) {
            return List.of();
          }
        });
  }

  /** An unquoted name matches in any case, so only odd characters and keywords need quotes. */
  private static String spell(String name) {
    boolean plain =
        name.matches("[\\p{L}_][\\p{L}\\p{N}_]*")
            && !KEYWORDS.contains(name.toUpperCase(Locale.ROOT));
    return plain ? name : Name.quote(name);
  }

  private static boolean startsWith(String text, String start) {
    return text.regionMatches(true, 0, start, 0, start.length());
  }
}
