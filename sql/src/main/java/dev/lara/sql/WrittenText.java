package dev.lara.sql;

import dev.lara.adapter.Cluster;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.scan.InferredColumns;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Binds a query or a program that uses a file's column as text, as {@code mass <> 'NA'} does,
 * although the store has read numbers in it. As few such columns as will do are then read as they
 * were written.
 */
public final class WrittenText<T> {
  private static final int MOST_ATTEMPTS = 100;

  private record Candidate(Table table, int column) {}

  private final Namespace namespace;
  private final Function<Namespace, T> binder;
  private final Set<Candidate> candidates = new LinkedHashSet<>();
  private int attempts;

  private WrittenText(Namespace namespace, Function<Namespace, T> binder) {
    this.namespace = namespace;
    this.binder = binder;
  }

  /** What the binder gives for the first reading of the files' columns that it accepts. */
  public static <T> T bind(Namespace namespace, Function<Namespace, T> binder) {
    return new WrittenText<>(namespace, binder).bind();
  }

  private T bind() {
    try {
      return bindWith(candidate -> false);
    } catch (LaraException e) {
      if (candidates.isEmpty()
          || (e.kind() != ErrorKind.BAD_VALUE && e.kind() != ErrorKind.TYPE_MISMATCH)) {
        throw e;
      }
      return search(Set.of(), e).or(this::bindAllAsText).orElseThrow(() -> e);
    }
  }

  /** Follows each further column that changes the error, since only such a one can be its cause. */
  private Optional<T> search(Set<Candidate> chosen, LaraException error) {
    for (Candidate next : List.copyOf(candidates)) {
      Set<Candidate> more = new HashSet<>(chosen);
      if (more.add(next) && attempts++ < MOST_ATTEMPTS) {
        try {
          return Optional.of(bindWith(more::contains));
        } catch (LaraException e) {
          Optional<T> found =
              e.getMessage().equals(error.getMessage()) ? Optional.empty() : search(more, e);
          if (found.isPresent()) {
            return found;
          }
        }
      }
    }
    return Optional.empty();
  }

  private Optional<T> bindAllAsText() {
    try {
      return Optional.of(bindWith(candidate -> true));
    } catch (LaraException notTheCause) {
      return Optional.empty();
    }
  }

  private T bindWith(Predicate<Candidate> asText) {
    return binder.apply(new Names(namespace, asText));
  }

  private final class Names implements Namespace {
    private final Namespace names;
    private final Predicate<Candidate> asText;

    Names(Namespace names, Predicate<Candidate> asText) {
      this.names = names;
      this.asText = asText;
    }

    @Override
    public Relation resolve(List<Name> name) {
      Relation relation = names.resolve(name);
      if (relation instanceof Relation.View view) {
        return view.withScope(new Names(view.scope(), asText));
      } else if (relation instanceof Relation.Stored stored
          && stored.table().handle() instanceof InferredColumns columns) {
        List<Candidate> own =
            columns.interpreted().stream()
                .map(column -> new Candidate(stored.table(), column))
                .toList();
        candidates.addAll(own);
        Set<Integer> chosen =
            own.stream().filter(asText).map(Candidate::column).collect(Collectors.toSet());
        if (!chosen.isEmpty()) {
          return new Relation.Stored(
              columns.asWritten(stored.table(), chosen), stored.keys(), Map.of());
        }
      }
      return relation;
    }

    @Override
    public Relation.Stored query(Name store, String text) {
      return names.query(store, text);
    }

    @Override
    public Store store(String name) {
      return names.store(name);
    }

    @Override
    public TableStatistics statistics(Table table) {
      return names.statistics(table);
    }

    @Override
    public List<Cluster> clusters() {
      return names.clusters();
    }
  }
}
