package dev.lara.adapter.files.format;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.error.LaraException;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Small things to do with streams of batches. */
public final class Batches {
  private Batches() {}

  /** Starts reading some rows, which the caller closes. */
  public interface Opener {
    BatchStream open() throws IOException;
  }

  /** Takes one row of a batch. */
  public interface RowSink {
    void accept(Batch batch, int row) throws IOException;
  }

  /** Reads a stream to its end, and leaves closing it to its owner. */
  public static void forEachRow(BatchStream rows, RowSink sink) throws IOException {
    for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
      for (int row = 0; row < batch.rows(); row++) {
        sink.accept(batch, row);
      }
    }
  }

  /** Adds a row or two to a batch. */
  public interface RowSource {
    /** Returns false at the end. */
    boolean advance() throws IOException;
  }

  /**
   * The batches that a source fills. Closing the stream closes the file. A fault comes after the
   * rows before it, which may be all that a statement needs.
   */
  public static BatchStream filling(BatchBuilder batch, Closeable file, RowSource source) {
    return new BatchStream() {
      private boolean ended;
      private @Nullable LaraException fault;

      @Override
      public @Nullable Batch next() {
        try {
          while (!ended && !batch.isFull()) {
            ended = !source.advance();
          }
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        } catch (LaraException e) {
          fault = e;
          ended = true;
        }
        if (batch.rows() == 0 && fault != null) {
          throw fault;
        }
        return batch.rows() == 0 ? null : batch.build();
      }

      @Override
      public void close() {
        try {
          file.close();
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  /** A vector with one value in every row. */
  public static Vector repeated(@Nullable Object value, DataType type, int rows) {
    VectorBuilder vector = new VectorBuilder(type);
    for (int row = 0; row < rows; row++) {
      vector.append(value);
    }
    return vector.build();
  }

  /** One stream and then another. Closing it closes both. */
  public static BatchStream concat(BatchStream first, BatchStream second) {
    return new BatchStream() {
      private boolean firstEnded;

      @Override
      public @Nullable Batch next() {
        Batch batch = firstEnded ? null : first.next();
        firstEnded = batch == null;
        return firstEnded ? second.next() : batch;
      }

      @Override
      public void close() {
        try (second) {
          first.close();
        }
      }
    };
  }

  /**
   * Rows from an execution of their own, which ends with them and is cancelled with the statement.
   * A failure in it leaves the statement's other queries, and their transaction, alone.
   */
  public static BatchStream apart(Execution statement, Function<Execution, BatchStream> query) {
    Execution own = new Execution();
    Execution.Resource link =
        statement.onCancel(
            () -> {
              try {
                statement.checkCancelled();
              } catch (LaraException reason) {
                own.cancel(reason);
              }
            });
    try {
      BatchStream rows = query.apply(own);
      return new BatchStream() {
        @Override
        public @Nullable Batch next() {
          return rows.next();
        }

        @Override
        public void close() {
          try (link;
              own) {
            rows.close();
          }
        }
      };
    } catch (RuntimeException e) {
      try (link;
          own) {
        throw e;
      }
    }
  }

  /** A stream with each batch replaced. Closing it closes the source. */
  public static BatchStream map(BatchStream source, UnaryOperator<Batch> change) {
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        Batch batch = source.next();
        return batch == null ? null : change.apply(batch);
      }

      @Override
      public void close() {
        source.close();
      }
    };
  }
}
