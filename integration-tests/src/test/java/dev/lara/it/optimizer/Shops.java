package dev.lara.it.optimizer;

import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;

/** Small and large tables in two PostgreSQL databases, a and b, and in RocksDB, kv. */
final class Shops {
  static final int SALES = 20_000;

  /** Item 5 has the values that overflow. Items above 190 have no sale. */
  private static final String SALE =
      """
      CREATE TABLE sale (id int PRIMARY KEY, item int NOT NULL, shop int, qty int, price numeric(8,2), note text, huge int);
      INSERT INTO sale SELECT i, 1 + i % 190, nullif(i % 11, 10), nullif(i % 7, 6) - 1, (i * 37 % 10007) / 100.0, 'n' || i % 50,
        CASE WHEN i % 190 = 4 THEN 2000000000 ELSE 3 END FROM generate_series(1, 20000) i;
      CREATE TABLE cell (i bigint, j bigint, v float8 NOT NULL, PRIMARY KEY (i, j));
      INSERT INTO cell SELECT i, j, (i * 3 + j) % 7 - 2 FROM generate_series(1, 60) i, generate_series(1, 60) j WHERE (i + j) % 3 > 0;
      CREATE TABLE grid AS SELECT i, j, (i % 5 - j % 3)::float8 AS v FROM generate_series(1, 150) i, generate_series(1, 150) j;
      """;

  private Shops() {}

  static TestLara open() {
    TestLara lara = new TestLara();
    lara.add("a", StoreType.POSTGRESQL)
        .executeNative(
            SALE
                + """
        CREATE TABLE visit AS SELECT i % 500 AS item, nullif(i % 7, 6) AS day FROM generate_series(1, 200000) i;
                CREATE TABLE refund (id int PRIMARY KEY, sale int, amount int);
        INSERT INTO refund SELECT i, i * 7, i % 13 FROM generate_series(1, 500) i;
        ANALYZE;""");
    lara.add("b", StoreType.POSTGRESQL)
        .executeNative(
            SALE
                + """
        CREATE TABLE item (id int PRIMARY KEY, kind text, weight int);
        INSERT INTO item SELECT i, 'k' || i % 5, nullif(i % 9, 8) FROM generate_series(1, 200) i;
        ANALYZE;""");
    lara.add("kv", StoreType.ROCKSDB);
    lara.execute(
        "CREATE TABLE kv.wide KEY (id) AS SELECT id, item AS v FROM a.sale",
        "CREATE TABLE kv.lucky KEY (id) AS SELECT id, amount AS v FROM a.refund WHERE id < 20",
        "CREATE TABLE kv.vec KEY (i) AS SELECT i, sum(v) AS v FROM a.cell GROUP BY i");
    return lara;
  }
}
