package dev.lara.catalog;

import static java.util.stream.Collectors.joining;

import dev.lara.catalog.yaml.YamlNode;
import dev.lara.data.Name;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The stores, tables and views that a user may name. An entry is {@code store.*}, {@code
 * store.schema.*}, {@code store.table}, {@code store.schema.table} or the bare name of a view.
 */
public final class Rights {
  /** No limit. */
  public static final Rights ALL = new Rights(false, List.of());

  private static final String PART = "\"(?:[^\"]|\"\")+\"|[^\\s\".*,]+";
  private static final Pattern PARTS = Pattern.compile(PART);
  private static final Pattern ENTRY =
      Pattern.compile("(?:%1$s)(?:\\.(?:%1$s))?(?:\\.(?:%1$s|\\*))?".formatted(PART));

  /**
   * One entry.
   *
   * @param whole whether it ends in {@code .*}, and so stands for every table under its names
   */
  record Grant(List<Name> names, boolean whole) {
    boolean isOfView() {
      return !whole && names.size() == 1;
    }

    @Override
    public String toString() {
      return names.stream()
              .map(
                  name ->
                      name.spelling() == Name.Spelling.QUOTED
                          ? Name.quote(name.text())
                          : name.text())
              .collect(joining("."))
          + (whole ? ".*" : "");
    }
  }

  private final boolean limited;
  private final List<Grant> grants;

  private Rights(boolean limited, List<Grant> grants) {
    this.limited = limited;
    this.grants = grants;
  }

  /** Reads the list under {@code allow}. */
  public static Rights parse(YamlNode allow) {
    if (allow.isNull()) {
      throw allow
          .error("\"allow\" needs a list of stores, tables and views")
          .withHint("write [] to allow nothing, or leave the key out to allow everything");
    }
    return new Rights(true, allow.items().stream().map(Rights::grant).toList());
  }

  private static Grant grant(YamlNode entry) {
    String text = entry.text().strip();
    if (!ENTRY.matcher(text).matches()) {
      throw entry
          .error("\"allow\" cannot take " + text)
          .withHint(
              "write store.*, store.schema.*, store.table, store.schema.table or a view's name");
    }
    return new Grant(
        PARTS.matcher(text).results().map(part -> name(part.group())).toList(), text.endsWith("*"));
  }

  private static Name name(String part) {
    return part.startsWith("\"")
        ? new Name(part.substring(1, part.length() - 1).replace("\"\"", "\""), Name.Spelling.QUOTED)
        : new Name(part, Name.Spelling.SQL);
  }

  public boolean isLimited() {
    return limited;
  }

  List<Grant> grants() {
    return grants;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Rights that && limited == that.limited && grants.equals(that.grants);
  }

  @Override
  public int hashCode() {
    return Objects.hash(limited, grants);
  }
}
