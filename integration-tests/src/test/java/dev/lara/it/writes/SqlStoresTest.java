package dev.lara.it.writes;

import dev.lara.it.harness.StoreType;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

class SqlStoresTest {
  @Nested
  class Postgresql extends SqlStoreContract {
    Postgresql() {
      super(StoreType.POSTGRESQL);
    }
  }

  @Nested
  @Tag("mariadb")
  class Mysql extends SqlStoreContract {
    Mysql() {
      super(StoreType.MYSQL);
    }
  }

  @Nested
  class Sqlite extends SqlStoreContract {
    Sqlite() {
      super(StoreType.SQLITE);
    }
  }

  @Nested
  class DuckDb extends SqlStoreContract {
    DuckDb() {
      super(StoreType.DUCKDB);
    }
  }
}
