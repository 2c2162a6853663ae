package dev.lara.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.KeptTable;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.NotedStream;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plugin.ContextLoader;
import dev.lara.plugin.Plugin;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PluginBoundaryTest {
  private static final Header HEADER = Header.of(List.of());

  @AutoClose private final URLClassLoader inside = new URLClassLoader(new URL[0]);
  private final Plugin plugin = new Plugin(Path.of("spark"), "spark", "1", List.of());
  private final Map<String, ClassLoader> seen = new HashMap<>();

  private void note(String step) {
    seen.put(step, ContextLoader.current());
  }

  /** Gives the rows of its input, and keeps itself as a table. */
  private final class Query implements NativeQuery, KeptTable {
    @Override
    public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
      execution.onCancel(() -> note("cancel"));
      execution.share(this, Query.class, () -> this);
      BatchStream rows = inputs.get(0).open();
      return new NotedStream(rows, inputs.get(0) == this ? "in place" : "sent", 0);
    }

    @Override
    public Optional<KeptTable> keep(
        Header header, Execution execution, Map<Integer, Shipment> inputs) {
      return Optional.of(this);
    }

    @Override
    public String text() {
      throw new NoSuchMethodError("of another release");
    }

    @Override
    public Header header() {
      return HEADER;
    }

    @Override
    public OptionalLong rowCount() {
      return OptionalLong.empty();
    }

    @Override
    public BatchStream open() {
      return stream("own rows");
    }

    @Override
    public void close() {
      note("close");
    }
  }

  private BatchStream stream(String step) {
    return new BatchStream() {
      @Override
      public Batch next() {
        note(step);
        return null;
      }

      @Override
      public void close() {}
    };
  }

  private final NativeQuery query =
      PluginBoundary.around(NativeQuery.class, new Query(), plugin, inside);

  @Test
  void eachSideRunsUnderItsOwnLoader() {
    ClassLoader outside = ContextLoader.current();
    try (Execution execution = new Execution()) {
      query
          .open(execution, Map.of(0, new Shipment.Streamed(HEADER, () -> stream("sent rows"))))
          .next();
      execution.cancel(new LaraException(ErrorKind.CANCELLED, "enough"));
    }

    assertThat(seen).isEqualTo(Map.of("sent rows", outside, "cancel", inside, "close", inside));
    assertThat(ContextLoader.current()).isSameAs(outside);
  }

  @Test
  void anAdapterKnowsItsOwnTableAgain() {
    try (Execution execution = new Execution()) {
      KeptTable kept = query.keep(HEADER, execution, Map.of()).orElseThrow();
      NotedStream rows = (NotedStream) query.open(execution, Map.of(0, kept));
      rows.next();

      assertThat(rows.note()).isEqualTo("in place");
      assertThat(seen).containsEntry("own rows", inside);
    }
  }

  @Test
  void anAdapterOfAnotherReleaseNamesTheCommand() {
    assertThatThrownBy(query::text).hasMessageContaining("lara adapter add spark");
  }
}
