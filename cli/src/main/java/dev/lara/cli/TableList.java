package dev.lara.cli;

import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.NamePattern;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.jdbc.CatalogBrowser;
import dev.lara.session.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the shell's commands for listing tables show: those of every store, not only of the search
 * path.
 */
final class TableList {
  private static final List<Column> COLUMNS =
      Stream.of("name", "store", "schema", "kind")
          .map(name -> new Column(name, DataType.VARCHAR))
          .toList();
  private static final Pattern PART = Pattern.compile("\"(?:[^\"]|\"\")++\"|[^.\"\\s]++");
  private static final Pattern PATTERN =
      Pattern.compile("(?:%1$s)(?:\\.(?:%1$s)){0,2}".formatted(PART));

  private TableList() {}

  /** Whether the argument of a command may pick several tables. */
  static boolean isPattern(String argument) {
    return argument.isEmpty() || argument.replaceAll("\"[^\"]*\"", "").matches("(?s).*[*?].*");
  }

  /**
   * The tables that a pattern picks.
   *
   * @param pattern {@code table}, {@code store.table} or {@code store.schema.table}, with {@code *}
   *     and {@code ?} as in psql. The bare name of a store picks all its tables
   * @param kinds of TABLE and VIEW, those to show
   */
  static Result.Rows of(CatalogBrowser browser, String pattern, Set<String> kinds) {
    if (!pattern.isEmpty() && !PATTERN.matcher(pattern).matches()) {
      throw new LaraException(ErrorKind.SYNTAX, pattern + " is not a pattern of names")
          .withHint("write table, store.table or store.schema.table, with * for any characters");
    }
    List<Predicate<String>> parts =
        new ArrayList<>(
            PART.matcher(pattern.isEmpty() ? "*" : pattern)
                .results()
                .map(part -> matcher(part.group()))
                .toList());
    List<String> stores = browser.stores().stream().filter(parts.get(0)).toList();
    if (parts.size() == 1 && !isPattern(pattern) && !stores.isEmpty()) {
      parts.add(name -> true);
    } else if (parts.size() > 1 && stores.isEmpty()) {
      throw new LaraException(ErrorKind.UNKNOWN_NAME, "no store matches " + pattern)
          .withHint("SHOW STORES lists them");
    }
    // A store that is down must not hold up a list of another.
    String only = parts.size() > 1 && stores.size() == 1 ? stores.get(0) : null;
    List<List<@Nullable Object>> rows = new ArrayList<>();
    browser
        .kinds(only)
        .forEach(
            (table, kind) -> {
              if (kinds.contains(kind) && matches(parts, table)) {
                rows.add(
                    Arrays.<@Nullable Object>asList(
                        table.name(),
                        table.store(),
                        table.schema(),
                        kind.toLowerCase(Locale.ROOT)));
              }
            });
    return Result.of(COLUMNS, rows);
  }

  private static boolean matches(List<Predicate<String>> parts, CatalogBrowser.Entry table) {
    return parts.get(parts.size() - 1).test(table.name())
        && (parts.size() < 2 || parts.get(0).test(Objects.requireNonNullElse(table.store(), "")))
        && (parts.size() < 3 || parts.get(1).test(Objects.requireNonNullElse(table.schema(), "")));
  }

  private static Predicate<String> matcher(String part) {
    if (part.startsWith("\"")) {
      return part.substring(1, part.length() - 1).replace("\"\"", "\"")::equals;
    }
    NamePattern like =
        new NamePattern(
            NamePattern.exactly(part.toLowerCase(Locale.ROOT))
                .text()
                .replace('*', '%')
                .replace('?', '_'));
    return name -> like.test(name.toLowerCase(Locale.ROOT));
  }
}
