package dev.lara.catalog;

import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The views that a connection sees. One that reads {@code temp} belongs to the connection, as its
 * tables do. Every other lies in the catalog, and never looks in anyone's {@code temp}.
 */
public final class Views {
  private final Bindings bindings;
  private final List<Location> searchPath;
  private final Notes temporary;
  private final Notes lasting;
  private final Access access;

  Views(Bindings bindings, List<Location> searchPath, Access access) {
    this.access = access;
    this.bindings = bindings;
    this.searchPath = searchPath;
    this.temporary = bindings.workspace().scratch().notes();
    this.lasting = bindings.workspace().shared().notes();
  }

  public List<String> names() {
    return Stream.concat(temporary.viewNames().stream(), lastingNames().stream())
        .distinct()
        .sorted()
        .toList();
  }

  List<String> lastingNames() {
    return lasting.viewNames().stream().filter(access::allowsView).toList();
  }

  public boolean isTemporary(String name) {
    return temporary.viewNames().contains(name);
  }

  /**
   * The query of the view with exactly this name, if the user may see it. One that was written
   * under other rights may name what is hidden from a limited user.
   */
  public Optional<String> query(String name) {
    return find(new Name(name, Name.Spelling.QUOTED))
        .filter(
            view ->
                !access.isLimited() || isTemporary(name) || view.author().equals(bindings.rights()))
        .map(view -> view.asWritten().query());
  }

  /** Whether the user may see the text of a view that a statement has read. */
  public boolean shows(Relation.View view) {
    return !access.isLimited() || query(view.name()).equals(Optional.of(view.text()));
  }

  /** Where the names in a new view's query are to be looked up. */
  public Namespace scopeFor(String name) {
    return Scope.of(bindings, searchPath, List.of(name));
  }

  /** Whether anything that was resolved so far is the connection's own. */
  public boolean restOnTemp() {
    return bindings.relationsRead().stream()
        .anyMatch(
            relation ->
                relation instanceof Relation.Stored stored
                    ? stored.table().store().equals(Catalog.TEMP)
                    : isTemporary(((Relation.View) relation).name()));
  }

  public void create(String name, String query, boolean isTemporary, boolean replace) {
    (isTemporary ? temporary : lasting).putView(newNote(name, query, isTemporary), replace);
    if (!isTemporary) {
      temporary.dropView(name);
    }
  }

  /** Refuses a name for a view of the catalog that the user's rights do not allow. */
  public void checkAllowed(String name) {
    if (!access.allowsView(name)) {
      throw new LaraException(
              ErrorKind.DENIED, "the name " + name + " is not among the views that you are allowed")
          .withHint("a view named temp." + Name.spell(name) + " is the connection's own");
    }
  }

  Notes.ViewNote newNote(String name, String query, boolean isTemporary) {
    if (isTemporary) {
      return new Notes.ViewNote(name, query, searchPath, Rights.ALL, Optional.empty());
    }
    checkAllowed(name);
    List<Location> path =
        searchPath.stream().filter(entry -> !entry.store().equals(Catalog.TEMP)).toList();
    return new Notes.ViewNote(name, query, path, bindings.rights(), Optional.empty());
  }

  /** Drops the view with exactly this name, even one whose file is broken. */
  public void drop(String name) {
    (isTemporary(name) ? temporary : lasting).dropView(name);
  }

  Optional<Notes.ViewNote> find(Name name) {
    return findTemporary(name).or(() -> findLasting(name));
  }

  Optional<Notes.ViewNote> findLasting(Name name) {
    return name.match(lastingNames()).flatMap(lasting::view);
  }

  Optional<Notes.ViewNote> findTemporary(Name name) {
    return name.match(temporary.viewNames()).flatMap(temporary::view);
  }
}
