package dev.lara.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestStore;
import dev.lara.server.PasswordHash;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What pgjdbc learns from the system catalog, beside what it learns from PostgreSQL itself. */
class MetadataTest {
  private interface Question {
    ResultSet ask(DatabaseMetaData metadata, String schema) throws SQLException;
  }

  private static final List<Question> QUESTIONS =
      List.of(
          (it, schema) -> it.getTables(null, schema, "%", new String[] {"TABLE", "VIEW"}),
          (it, schema) -> it.getColumns(null, schema, "sale", "%"),
          (it, schema) -> it.getPrimaryKeys(null, schema, "sale"),
          (it, schema) -> it.getImportedKeys(null, schema, "sale"),
          (it, schema) -> it.getExportedKeys(null, schema, "customer"),
          (it, schema) -> it.getBestRowIdentifier(null, schema, "sale", 0, true));

  @TempDir Path folder;

  private TestStore shop() {
    TestStore shop = TestStore.fresh("shop", StoreType.POSTGRESQL, folder);
    shop.executeNative(
        """
        CREATE TABLE customer (id int PRIMARY KEY, name text NOT NULL);
        CREATE TABLE sale (line smallint, id bigint, customer int REFERENCES customer ON DELETE SET NULL,
          amount numeric(9,2), doc jsonb, hosts inet[], PRIMARY KEY (id, line));
        CREATE VIEW big AS SELECT id FROM sale
        """);
    return shop;
  }

  @Test
  void pgjdbcFindsTablesColumnsAndKeys() throws Exception {
    TestStore shop = shop();
    try (Served served = new Served(folder, "");
        Connection lara = served.connect("");
        Connection postgres = shop.connect()) {
      Served.run(lara, shop.createStatement());
      String database = postgres.getCatalog();
      for (Question question : QUESTIONS) {
        assertThat(Served.lines(question.ask(lara.getMetaData(), "shop")))
            .isNotEmpty()
            .isEqualTo(
                Served.lines(question.ask(postgres.getMetaData(), "public")).stream()
                    .map(line -> line.replace(database + "|public", "lara|shop"))
                    .toList());
      }
    }
  }

  @Test
  void whatIsNotAllowedIsInNoSystemTable() throws Exception {
    TestStore shop = shop();
    Files.createDirectories(folder.resolve("catalog"));
    for (String name : List.of("shop", "vault")) {
      Files.writeString(
          folder.resolve("catalog/" + name + ".yaml"), "type: postgresql\nurl: " + shop.url());
    }
    String users =
        "users:\n  ada: {role: reader, allow: [shop.sale], password: '"
            + PasswordHash.of("secret").format()
            + "'}";
    try (Served served = new Served(folder, users);
        Connection ada = served.connect("password=secret")) {
      assertThat(Served.run(ada, "SELECT nspname FROM pg_namespace"))
          .containsExactlyInAnyOrder("pg_catalog", "information_schema", "public", "temp", "shop");
      assertThat(
              Served.run(
                  ada,
                  "SELECT relname, has_table_privilege(oid, 'insert') FROM pg_class"
                      + " WHERE relnamespace > 16384 AND relkind <> 'i'"))
          .containsExactly("sale|f");
      assertThat(Served.run(ada, "SELECT conname FROM pg_constraint")).containsExactly("sale_pkey");
      assertThat(
              Served.run(
                  ada,
                  "SELECT to_regclass('shop.customer'), to_regclass('vault.sale'), current_user"))
          .containsExactly("null|null|ada");
    }
  }
}
