package dev.lara.engine.program;

import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.hub.HeldTable;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A table that is computed only if it is read. An earlier statement has computed it without an
 * error, on the way to a table that is still at hand, so most often nothing reads it.
 */
final class Deferred implements HeldTable {
  private final Header header;
  private final Supplier<Kept> compute;
  private @Nullable Kept computed;

  Deferred(Header header, Supplier<Kept> compute) {
    this.header = header;
    this.compute = compute;
  }

  synchronized Kept table() {
    if (computed == null) {
      computed = compute.get();
    }
    return computed;
  }

  private HeldTable rows() {
    return table().rows();
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public OptionalLong rowCount() {
    return rows().rowCount();
  }

  @Override
  public BatchStream open() {
    return rows().open();
  }

  /** Another deferred table may still read it, and then it is computed again. */
  @Override
  public synchronized void close() {
    if (computed != null) {
      computed.close();
      computed = null;
    }
  }
}
