package dev.lara.it.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs the examples of README.md and docs/. Each page gets a fresh connection, and an empty folder
 * as its catalog. A fenced block's first line says what happens to it:
 *
 * <ul>
 *   <li>{@code sql}: its statements run in order. {@code lara}: it runs as one program, and with
 *       {@code lara continued} after the page's earlier programs.
 *   <li>{@code text result}: the last result of the block before, as CSV with a header.
 *   <li>{@code text plan}: lines that the last result holds, in order. {@code text error}: the
 *       start of the message with which the block before fails. In both, {@code ...} matches
 *       anything.
 *   <li>Any language and {@code file=NAME}: the block is written to that file of the catalog.
 *   <li>{@code postgresql}, {@code mysql}, {@code redis}, {@code gremlin}, {@code accumulo}: it
 *       runs straight on the page's database.
 *   <li>Anything else, such as {@code sql syntax}, does not run.
 * </ul>
 *
 * <p>The URL of a server is replaced by that of a test database, one of each type to a page, and
 * the options {@code user} and {@code password} are dropped. {@code -Dlara.page=TEXT} picks the
 * pages whose path holds the text.
 */
class DocsTest {
  private static final Path ROOT = Path.of(System.getProperty("lara.root"));

  @TestFactory
  Stream<DynamicTest> examplesRun() throws IOException {
    return pages()
        .filter(page -> !page.needsMariaDb() && !page.needsSpark())
        .filter(page -> !page.needsGremlin() && !page.needsAccumulo())
        .map(DocsTest::examples);
  }

  @TestFactory
  @Tag("mariadb")
  Stream<DynamicTest> examplesOnMariaDbRun() throws IOException {
    return pages().filter(Page::needsMariaDb).map(DocsTest::examples);
  }

  @Test
  void linksLeadSomewhere() throws IOException {
    assertThat(pages().flatMap(page -> page.brokenLinks().stream())).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"result\nv\n2", "error\nSYNTAX", "plan\nno such line"})
  void wrongExampleFails(String expectation) {
    Page page =
        new Page(
            Path.of("wrong.md"), "```sql\nSELECT 1 AS v\n```\n```text " + expectation + "\n```\n");
    assertThatThrownBy(() -> PageRun.run(page))
        .isInstanceOf(AssertionError.class)
        .hasMessageStartingWith("wrong.md, line 1");
  }

  private static DynamicTest examples(Page page) {
    return DynamicTest.dynamicTest(
        ROOT.relativize(page.file()).toString(), () -> PageRun.run(page));
  }

  private static Stream<Page> pages() throws IOException {
    try (Stream<Path> docs = Files.walk(ROOT.resolve("docs"));
        Stream<Path> top = Files.list(ROOT)) {
      return Stream.concat(top.filter(file -> file.endsWith("README.md")), docs.sorted())
          .filter(
              file ->
                  file.toString().endsWith(".md")
                      && file.toString().contains(System.getProperty("lara.page", "")))
          .map(Page::read)
          .toList()
          .stream();
    }
  }
}
