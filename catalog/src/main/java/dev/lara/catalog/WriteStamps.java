package dev.lara.catalog;

import dev.lara.adapter.TableName;
import dev.lara.error.LaraException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Tells whoever keeps a copy of some data that Lara has written to it, in any process on the
 * catalog. A reader takes the data's stamp before it reads, and makes one if there is none. A
 * writer removes the stamp once its write is committed. So writing what nobody copies costs no
 * file.
 */
final class WriteStamps {
  private static final String FOLDER = Notes.FOLDER + "/stamps/";

  /** The data that a stamp is about. Two stores with one address share their stamps. */
  record Subject(String path) {
    /** Any table of a store: a trigger or a view can carry a write from one to another. */
    static Subject store(OpenStore store) {
      return of(store, "");
    }

    static Subject table(OpenStore store, TableName table) {
      return of(store, "rows of " + table);
    }

    /** The rows that a table has already, which an INSERT leaves alone. */
    static Subject oldRows(OpenStore store, TableName table) {
      return of(store, "old rows of " + table);
    }

    /**
     * The same of any table of a store, since a view or a trigger can carry such a change to
     * another.
     */
    static Subject oldRows(OpenStore store) {
      return of(store, "old rows");
    }

    private static Subject of(OpenStore store, String part) {
      byte[] name = (store.address() + "\0" + part).getBytes(StandardCharsets.UTF_8);
      return new Subject(FOLDER + UUID.nameUUIDFromBytes(name) + ".yaml");
    }
  }

  private final Documents documents;

  /** The stamps that this process keeps for itself, since it may not write to the catalog. */
  private final Map<Subject, String> unwritten = new ConcurrentHashMap<>();

  WriteStamps(Documents documents) {
    this.documents = documents;
  }

  String take(Subject subject) {
    String own = unwritten.get(subject);
    if (own != null) {
      return own + documents.read(subject.path).orElse("");
    }
    return documents.read(subject.path).map(String::strip).orElseGet(() -> make(subject));
  }

  private String make(Subject subject) {
    try {
      documents.change(
          () -> {
            if (documents.read(subject.path).isEmpty()) {
              documents.write(subject.path, UUID.randomUUID() + "\n", false);
            }
          });
    } catch (LaraException e) {
      unwritten.putIfAbsent(subject, UUID.randomUUID().toString());
    }
    return take(subject);
  }

  /** Whether nothing was written since a stamp was taken. This makes none. */
  boolean holds(Subject subject, String stamp) {
    return (unwritten.containsKey(subject) || documents.read(subject.path).isPresent())
        && take(subject).equals(stamp);
  }

  void expire(Subject subject) {
    unwritten.computeIfPresent(subject, (same, old) -> UUID.randomUUID().toString());
    try {
      documents.delete(subject.path);
    } catch (LaraException e) {
      // The write has taken place, so it must not be reported as failed.
      unwritten.put(subject, UUID.randomUUID().toString());
    }
  }
}
