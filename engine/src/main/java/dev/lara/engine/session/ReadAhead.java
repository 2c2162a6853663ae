package dev.lara.engine.session;

import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import org.jspecify.annotations.Nullable;

/**
 * One table of a statement's result, of which some rows may have been read before its client asks
 * for them. One thread at a time uses it.
 */
final class ReadAhead {
  private final Shipment source;
  private final Spool spool;
  private final BatchStream kept;
  private @Nullable BatchStream live;
  private @Nullable LaraException failure;
  private boolean ended;

  ReadAhead(Shipment source, Buffers buffers) {
    this.source = source;
    this.spool = new Spool(source.header(), buffers);
    this.kept = spool.open();
  }

  /** Starts the source, unless that has been done. */
  void open() {
    if (live == null && !ended) {
      live = source.open();
    }
  }

  /** The client's next batch. A failure that was met ahead comes after the rows before it. */
  @Nullable Batch next() {
    Batch batch = kept.next();
    if (batch == null && failure != null) {
      throw failure;
    }
    return batch == null ? pull() : batch;
  }

  private @Nullable Batch pull() {
    open();
    Batch batch = live == null ? null : live.next();
    if (batch == null) {
      closeSource();
    }
    return batch;
  }

  /** Reads one batch ahead. */
  void advance() {
    try {
      Batch batch = pull();
      if (batch != null) {
        spool.add(batch);
      }
    } catch (RuntimeException | Error e) {
      failure = Faults.translate(e);
      closeSource();
    }
  }

  /** Whether it needs nothing more of any store. */
  boolean hasEnded() {
    return ended;
  }

  long bytesKept() {
    return spool.bytes();
  }

  private void closeSource() {
    BatchStream open = live;
    live = null;
    ended = true;
    if (open != null) {
      open.close();
    }
  }

  void close() {
    failure = new LaraException(ErrorKind.CANCELLED, "the result was closed before its end");
    try (spool) {
      closeSource();
    }
  }
}
