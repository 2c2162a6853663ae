package dev.lara.engine.session;

import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.LaraException;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Shipments that pass another's rows on. */
final class Shipments {
  private Shipments() {}

  /** Changes each batch, or just looks at it, as it is read. */
  static Shipment map(Shipment source, Header header, UnaryOperator<Batch> change) {
    return new Passed(source, header, change, UnaryOperator.identity());
  }

  /** Rewrites whatever reading throws. */
  static Shipment mapErrors(Shipment source, Function<Throwable, LaraException> change) {
    return new Passed(source, source.header(), UnaryOperator.identity(), change::apply);
  }

  /** The same rows, after the last of which something is done, unless they can be read again. */
  static Shipment atEnd(Shipment source, Runnable action) {
    return source.rowCount().isPresent()
        ? source
        : new Shipment.Streamed(
            source.header(),
            () -> {
              BatchStream rows = source.open();
              return new BatchStream() {
                private boolean ended;

                @Override
                public @Nullable Batch next() {
                  Batch batch = ended ? null : rows.next();
                  if (batch == null && !ended) {
                    ended = true;
                    rows.close();
                    action.run();
                  }
                  return batch;
                }

                @Override
                public void close() {
                  rows.close();
                }
              };
            });
  }

  private record Passed(
      Shipment source, Header header, UnaryOperator<Batch> change, UnaryOperator<Throwable> onError)
      implements Shipment {
    @Override
    public OptionalLong rowCount() {
      return source.rowCount();
    }

    @Override
    public BatchStream open() {
      BatchStream stream;
      try {
        stream = source.open();
      } catch (RuntimeException | VirtualMachineError e) {
        throw Faults.translate(onError.apply(e));
      }
      return new BatchStream() {
        @Override
        public @Nullable Batch next() {
          try {
            Batch batch = stream.next();
            return batch == null ? null : change.apply(batch);
          } catch (RuntimeException | VirtualMachineError e) {
            throw Faults.translate(onError.apply(e));
          }
        }

        @Override
        public void close() {
          stream.close();
        }
      };
    }
  }
}
