package dev.lara.it.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Runs the examples of the page on Accumulo, as {@link DocsTest} does those of the others. */
class AccumuloDocsTest {
  @Test
  void examplesRun() {
    Page page = Page.read(Path.of(System.getProperty("lara.root"), "docs/stores/accumulo.md"));
    assertThat(page.needsAccumulo()).isTrue();
    PageRun.run(page);
  }
}
