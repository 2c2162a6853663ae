package dev.lara.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.session.Session;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.jline.reader.History;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShellTest {
  @TempDir Path folder;

  @Test
  void completesStoresTablesColumnsAndKeywords() {
    try (Session session = Target.open(folder)) {
      session.rows(
          """
          CREATE STORE sales TYPE duckdb OPTIONS (path ':memory:');
          CREATE STORE down TYPE postgresql OPTIONS (url 'jdbc:postgresql://127.0.0.1:1/d') NO VALIDATE;
          CREATE TABLE sales.orders (id int, "Ship To" text); CREATE TABLE sales.other (item int)""");
      Names names = new Names(session);
      assertThat(names.candidates("SELECT * FROM sa", "sa")).containsExactly("sales.");
      assertThat(names.candidates("SELECT * FROM sales.o", "sales.o"))
          .containsExactly("sales.orders", "sales.other");
      assertThat(names.candidates("SELECT o. FROM sales.orders AS o, sales.other", "o."))
          .containsExactly("o.\"Ship To\"", "o.id");
      assertThat(names.candidates("SELECT * FROM sales.other WHERE it", "it"))
          .containsExactly("item");
      assertThat(names.candidates("SEL", "SEL")).containsExactly("SELECT");
      assertThat(names.candidates("SELECT * FROM down.", "down.")).isEmpty();
    }
  }

  @Test
  void listsTablesOfEveryStoreByPatterns() {
    try (Session session = Target.open(folder)) {
      session.rows(
          """
          CREATE STORE sales TYPE sqlite OPTIONS (path 'sales.db'); CREATE VIEW ones AS VALUES (1);
          CREATE TABLE sales."Orders" (id int); CREATE TABLE sales.items (id int)""");
      assertThat(typed(session, "\\dt")).contains("Orders", "items").doesNotContain("ones");
      assertThat(typed(session, "\\dt sales")).contains("Orders", "items");
      assertThat(typed(session, "\\d o*")).contains("Orders", "ones").doesNotContain("items");
      assertThat(typed(session, "\\dt sales.?tems;")).contains("items").doesNotContain("Orders");
      assertThat(typed(session, "\\d sales.orders")).contains("id", "integer");
      assertThat(typed(session, "\\dt seles.*")).startsWith("UNKNOWN_NAME");
      assertThat(typed(session, "\\dt a..b")).startsWith("SYNTAX");
    }
  }

  private static String typed(Session session, String line) {
    StringWriter shown = new StringWriter();
    try (Shell shell =
        new Shell(
            session,
            new Streams(InputStream.nullInputStream(), shown, new PrintWriter(shown), false))) {
      shell.readFrom(new BufferedReader(new StringReader(line)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return shown.toString();
  }

  @Test
  void highlightingLeavesTheTextAsItIs() {
    String line = "select '😀', 1 -- note\n 'open";
    assertThat(ShellHighlighter.colour(line).toString()).isEqualTo(line);
    assertThat(ShellHighlighter.colour(line).toAnsi()).contains("\u001b[32m'😀'");
  }

  @Test
  void theHistoryIsPrivateAndHoldsNoPassword() throws IOException {
    Path file = folder.resolve("history");
    ShellHistory history = new ShellHistory(file);
    history.add("SELECT 1;");
    history.add("ALTER STORE s\nOPTIONS (password 'hunter2');");
    assertThat(history).map(History.Entry::line).containsExactly("SELECT 1;");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }
}
