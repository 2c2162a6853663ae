package dev.lara.adapter.accumulo.client;

import dev.lara.adapter.TableName;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.AccumuloException;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.NamespaceExistsException;
import org.apache.accumulo.core.client.TableExistsException;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.client.admin.TableOperations;

/**
 * Lara's names for Accumulo's tables, and the steps that change them. A namespace is a schema,
 * unless the store consists of one.
 *
 * <p>Accumulo cannot swap two tables. So one that is being replaced first takes a suffix, and
 * counts as the table for as long as no other has its name, also after a crash.
 */
public final class TableNames {
  private static final String RETIRED = "__lara_retired";
  private static final String STAGING = "lara_staging_";
  private static final Pattern STAGED =
      Pattern.compile("(?:\\w+\\.)?" + STAGING + "(\\d{1,18})_\\p{XDigit}+");
  private static final Pattern VALID = Pattern.compile("\\w{1,1000}");
  private static final String SYSTEM_NAMESPACE = "accumulo";

  /** The schema of the namespace that has no name. It hides a namespace that has this one. */
  private static final String UNNAMED = "default";

  /** No statement is thought to fill a table for longer. */
  private static final Duration ABANDONED_AFTER = Duration.ofDays(7);

  /** A table as Accumulo knows it. */
  public record Found(String name, String id) {}

  private final String store;
  private final String namespace;

  public TableNames(Settings settings) {
    this.store = settings.store();
    this.namespace = settings.namespace();
  }

  /** The schema of a table that is named without one. */
  public String defaultSchema() {
    return namespace.isEmpty() ? UNNAMED : "";
  }

  private static String namespaceOf(String qualified) {
    return qualified.substring(0, Math.max(0, qualified.indexOf('.')));
  }

  private Optional<String> qualified(TableName name) {
    String qualified =
        new TableName(
                name.schema().equals(defaultSchema()) ? namespace : name.schema(), name.name())
            .toString();
    boolean valid =
        VALID.matcher(name.name()).matches()
            && (name.schema().isEmpty()
                || (namespace.isEmpty() && VALID.matcher(name.schema()).matches()));
    return valid && !qualified.endsWith(RETIRED) && shows(qualified)
        ? Optional.of(qualified)
        : Optional.empty();
  }

  private boolean shows(String qualified) {
    String own = namespaceOf(qualified);
    return (namespace.isEmpty()
            ? !own.equals(SYSTEM_NAMESPACE) && !own.equals(UNNAMED)
            : own.equals(namespace))
        && !STAGED.matcher(qualified).matches();
  }

  public List<TableName> list(AccumuloClient client) {
    return client.tableOperations().list().stream()
        .filter(this::shows)
        .map(
            name ->
                name.endsWith(RETIRED) ? name.substring(0, name.length() - RETIRED.length()) : name)
        .distinct()
        .map(
            name ->
                new TableName(
                    namespaceOf(name).equals(namespace) ? defaultSchema() : namespaceOf(name),
                    name.substring(name.indexOf('.') + 1)))
        .toList();
  }

  public Optional<Found> find(AccumuloClient client, TableName name) {
    return qualified(name)
        .flatMap(
            own ->
                lookUp(client, own)
                    .or(() -> lookUp(client, own + RETIRED))
                    .or(() -> lookUp(client, own)));
  }

  /** A miss in the map may be a stale one, which {@code exists} looks into again. */
  private static Optional<Found> lookUp(AccumuloClient client, String name) {
    TableOperations tables = client.tableOperations();
    return Optional.ofNullable(tables.exists(name) ? tables.tableIdMap().get(name) : null)
        .map(id -> new Found(name, id));
  }

  /** Accumulo's name for a table that is to be made, or the reason why it cannot have one. */
  public String forNewTable(TableName name) {
    if (!name.schema().isEmpty() && !namespace.isEmpty()) {
      throw noSchema(name);
    }
    return qualified(name)
        .orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.BAD_VALUE,
                        "store " + store + " cannot have a table named \"" + name + "\"")
                    .withHint("use only ASCII letters, digits and underscores"));
  }

  private LaraException noSchema(TableName name) {
    return new LaraException(
        ErrorKind.UNKNOWN_NAME, "no schema \"" + name.schema() + "\" in store " + store);
  }

  /** A new hidden name in a table's namespace. */
  public static String staging(String qualified) {
    return new TableName(
            namespaceOf(qualified),
            STAGING
                + Instant.now().getEpochSecond()
                + "_"
                + UUID.randomUUID().toString().replace("-", ""))
        .toString();
  }

  /**
   * Makes the store's own namespace if it is missing, and removes what killed writers left there.
   */
  public void prepare(AccumuloClient client, TableName name)
      throws AccumuloException, AccumuloSecurityException {
    String home = namespaceOf(forNewTable(name));
    if (!client.namespaceOperations().exists(home)) {
      if (namespace.isEmpty()) {
        throw noSchema(name);
      }
      try {
        client.namespaceOperations().create(home);
      } catch (NamespaceExistsException e) {
        // Another writer was first.
      }
    }
    long longAgo = Instant.now().minus(ABANDONED_AFTER).getEpochSecond();
    for (String table : client.tableOperations().list()) {
      Matcher staged = STAGED.matcher(table);
      if (staged.matches()
          && namespaceOf(table).equals(home)
          && Long.parseLong(staged.group(1)) < longAgo) {
        try {
          deleteIfPresent(client, table);
        } catch (AccumuloSecurityException e) {
          // It is another user's to remove.
        }
      }
    }
  }

  /** Gives a table a name, and if {@code replaces}, drops the table that had it. */
  public void publish(AccumuloClient client, String from, TableName name, boolean replaces)
      throws AccumuloException, AccumuloSecurityException, TableNotFoundException {
    String target = forNewTable(name);
    Optional<Found> old = find(client, name);
    if (old.isPresent() && !replaces) {
      throw Writes.alreadyExists(store, name);
    }
    try {
      if (old.isPresent() && old.get().name().equals(target)) {
        deleteIfPresent(client, target + RETIRED);
        client.tableOperations().rename(target, target + RETIRED);
      }
      client.tableOperations().rename(from, target);
    } catch (TableExistsException e) {
      throw replaces
          ? new LaraException(
              ErrorKind.CONFLICT,
              "another client replaced table " + store + "." + name + " at the same time")
          : Writes.alreadyExists(store, name);
    }
    if (old.isPresent()) {
      deleteIfPresent(client, target + RETIRED);
    }
  }

  /** Drops what a crash has left behind a table's name, which would come back once that is free. */
  public static void dropPredecessor(AccumuloClient client, String name)
      throws AccumuloException, AccumuloSecurityException {
    deleteIfPresent(client, name + RETIRED);
  }

  private static void deleteIfPresent(AccumuloClient client, String name)
      throws AccumuloException, AccumuloSecurityException {
    try {
      if (client.tableOperations().exists(name)) {
        client.tableOperations().delete(name);
      }
    } catch (TableNotFoundException e) {
      // Another client was first.
    }
  }
}
