package dev.lara.it.contract;

import dev.lara.it.harness.StoreType;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

class ChangeContractTest {
  @Nested
  class Postgresql extends ChangeContract {
    Postgresql() {
      super(StoreType.POSTGRESQL);
    }
  }

  @Nested
  @Tag("mariadb")
  class Mysql extends ChangeContract {
    Mysql() {
      super(StoreType.MYSQL);
    }
  }

  @Nested
  class Sqlite extends ChangeContract {
    Sqlite() {
      super(StoreType.SQLITE);
    }
  }

  @Nested
  class DuckDb extends ChangeContract {
    DuckDb() {
      super(StoreType.DUCKDB);
    }
  }

  @Nested
  class Redis extends ChangeContract {
    Redis() {
      super(StoreType.REDIS);
    }
  }

  @Nested
  class RocksDb extends ChangeContract {
    RocksDb() {
      super(StoreType.ROCKSDB);
    }
  }

  @Nested
  class TileDb extends ChangeContract {
    TileDb() {
      super(StoreType.TILEDB);
    }
  }

  @Nested
  class CsvFiles extends ChangeContract {
    CsvFiles() {
      super(StoreType.FILES);
    }
  }
}
