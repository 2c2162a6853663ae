package dev.lara.adapter.gremlin.client;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.apache.tinkerpop.gremlin.process.traversal.Traverser;
import org.jspecify.annotations.Nullable;

/** The results of one traversal, read as they arrive. Closing them early stops the traversal. */
public final class Results implements AutoCloseable {
  private final Supplier<@Nullable List<?>> parts;
  private final Runnable release;
  private Iterator<?> part = Collections.emptyIterator();
  private @Nullable Traverser<?> current;
  private boolean isClosed;

  Results(Supplier<@Nullable List<?>> parts, Runnable release) {
    this.parts = parts;
    this.release = release;
  }

  /** Moves to the next result, if there is one. */
  public boolean next() {
    while (!part.hasNext()) {
      List<?> more = isClosed ? null : parts.get();
      if (more == null) {
        close();
        return false;
      }
      part = more.iterator();
    }
    current = (Traverser<?>) part.next();
    return true;
  }

  public @Nullable Object value() {
    return requireNonNull(current).get();
  }

  /** How many times the result occurs. A server sends equal results as one. */
  public long bulk() {
    return requireNonNull(current).bulk();
  }

  @Override
  public void close() {
    if (!isClosed) {
      isClosed = true;
      release.run();
    }
  }
}
