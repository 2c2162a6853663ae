package dev.lara.sql;

import dev.lara.error.Position;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Which named results of a statement are computed once, and which are put in place at each use. By
 * default a program's variable is computed once, and a WITH query or a view is put in place. One
 * binding of the statement follows the exceptions that it is given, and notes where it had a
 * choice.
 */
public final class Sharing {
  private final Set<Name> exceptions;
  private final Set<Name> choices = new LinkedHashSet<>();
  private final Set<Name> repeated = new LinkedHashSet<>();
  private final Set<Name> required = new LinkedHashSet<>();
  private boolean overgrown;

  /**
   * A named result, the same in each binding of a statement.
   *
   * @param where tells apart results of one name
   * @param isVariable whether it is a program's, and not SQL's
   */
  public record Name(String text, Position where, boolean isVariable) {}

  public Sharing(Set<Name> exceptions) {
    this.exceptions = exceptions;
  }

  public boolean isComputedOnce(Name name) {
    return name.isVariable != exceptions.contains(name);
  }

  /** Notes a result that is used more than once, and is the same however often it is computed. */
  public void noteChoice(Name name) {
    choices.add(name);
  }

  /** Notes a result of SQL's that is used more than once. */
  void noteRepeat(Name name, boolean isChoice) {
    repeated.add(name);
    if (isChoice) {
      noteChoice(name);
    }
  }

  /** Notes a result of SQL's whose uses must all see the same random numbers. */
  void require(Name name) {
    required.add(name);
  }

  /** Notes that SQL's names, written out, would be far longer than the statement. */
  void noteOvergrowth() {
    overgrown = true;
  }

  /** The exceptions that hold whatever they cost. */
  public Set<Name> required() {
    Set<Name> all = new LinkedHashSet<>(required);
    all.addAll(overgrown ? repeated : Set.of());
    return all;
  }

  /** The names for which either way gives the same answer in a time that the text bounds. */
  public List<Name> choices() {
    Set<Name> settled = required();
    return choices.stream().filter(name -> !settled.contains(name)).toList();
  }
}
