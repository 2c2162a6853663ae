package dev.lara.sql.text;

import dev.lara.data.Name;
import dev.lara.error.Position;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * A statement that changes rows, cut into its clauses.
 *
 * @param with its WITH clause, or nothing
 * @param alias the name by which its expressions know the table
 * @param returning its RETURNING list, or nothing
 */
public record ChangeSyntax(
    Phrase with, List<Name> table, Position position, String alias, Body body, Phrase returning) {
  public static ChangeSyntax parse(String text) {
    return new ChangeParser(text).statement();
  }

  /** A name, and where it stands. */
  public record Word(Name name, Position position) {}

  /** A column with its new value, which is absent for DEFAULT. */
  public record Assignment(Word column, Optional<Phrase> value) {}

  public sealed interface Body {
    /** The statement's first word. */
    default String verb() {
      return this instanceof Fold ? "MERGE" : getClass().getSimpleName().toUpperCase(Locale.ROOT);
    }

    /** Whether its expressions see other tables beside the one that is changed. */
    default boolean readsOtherTables() {
      return this instanceof Merge
          || (this instanceof Update update && !update.from.isEmpty())
          || (this instanceof Delete delete && !delete.from.isEmpty());
    }
  }

  /** {@code from} is empty if the statement reads no other tables. */
  public record Update(List<Assignment> assignments, Phrase from, Phrase where) implements Body {}

  public record Delete(Phrase from, Phrase where) implements Body {}

  /**
   * An INSERT.
   *
   * @param query is empty if the rows are listed
   * @param rows those of a VALUES in which DEFAULT occurs, as an absent value
   */
  public record Insert(
      List<Word> columns,
      Phrase query,
      List<List<Optional<Phrase>>> rows,
      Optional<OnConflict> onConflict)
      implements Body {}

  /** It has no assignments for DO NOTHING. */
  public record OnConflict(
      List<Word> arbiter,
      Optional<String> constraint,
      List<Assignment> assignments,
      Phrase where) {}

  public record Merge(Phrase source, Phrase on, List<When> clauses) implements Body {}

  /**
   * A clause of a MERGE.
   *
   * @param action an {@link Update} or a {@link Delete} with no condition of its own, an {@link
   *     Insert} of one listed row, or nothing
   */
  public record When(boolean matched, Phrase condition, Optional<Body> action) {}

  /** The algebra's write, {@code T := T union[operators] query}. */
  public record Fold(List<Operator> operators, Phrase query) implements Body {}

  /** The operator of one column, or else of all. */
  public record Operator(Optional<Word> column, Word name) {}
}
