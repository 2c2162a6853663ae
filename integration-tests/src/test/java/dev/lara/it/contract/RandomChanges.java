package dev.lara.it.contract;

import static java.util.stream.Collectors.joining;

import java.util.Random;
import java.util.stream.IntStream;

/**
 * Statements that change a table {@code $t (id, n, s)}, some of them from {@code $source (id, n)}.
 */
record RandomChanges(Random random) {
  /**
   * A statement, with a query that does the same in PostgreSQL and gives the count of rows. The
   * oldest version that Lara supports has no MERGE.
   */
  record Change(String statement, String reference) {}

  Change next() {
    int kind = random.nextInt(12);
    if (kind > 8) {
      return merge();
    }
    String statement = plain(kind);
    return new Change(
        statement, "WITH changed AS (" + statement + " RETURNING 1) SELECT count(*) FROM changed");
  }

  private Change merge() {
    String on = "t.id = " + pick("x.id", "x.id", "x.id + 5", "x.n");
    String first = test("x.n");
    String action = pick("DELETE", "DO NOTHING");
    String second = test("t.n");
    String third = pick("false", test("n"));
    int shift = 40 * random.nextInt(2);
    return new Change(
        "MERGE INTO $t t USING $source x ON "
            + on
            + " WHEN MATCHED AND "
            + first
            + " THEN "
            + action
            + " WHEN MATCHED AND "
            + second
            + " THEN UPDATE SET n = t.n + x.n, s = 'merged'"
            + " WHEN NOT MATCHED AND "
            + third
            + " THEN INSERT VALUES (id + "
            + shift
            + ", 12 / n, DEFAULT)",
        """
        WITH m AS (SELECT t.id AS old, x.*, CASE WHEN t.id IS NULL THEN 'INSERT' WHEN %s THEN '%s' WHEN %s THEN 'UPDATE' END AS act
                   FROM source x LEFT JOIN t ON %s),
          d AS (DELETE FROM t USING m WHERE t.id = old AND act = 'DELETE' RETURNING 1),
          u AS (UPDATE t SET n = t.n + m.n, s = 'merged' FROM m WHERE t.id = old AND act = 'UPDATE' RETURNING 1),
          i AS (INSERT INTO t SELECT id + %s, 12 / n FROM m WHERE act = 'INSERT' AND %s RETURNING 1)
        SELECT ((SELECT count(*) FROM d) + (SELECT count(*) FROM u) + (SELECT count(*) FROM i))
          / (SELECT (count(old) = count(DISTINCT old))::int FROM m WHERE act IN ('DELETE', 'UPDATE'))
        """
            .formatted(first, action, second, on, shift, third));
  }

  private String plain(int kind) {
    return switch (kind) {
      case 0, 1 ->
          "INSERT INTO $t VALUES "
              + rows()
              + pick("", " ON CONFLICT DO NOTHING", " ON CONFLICT (id) DO NOTHING");
      case 2, 3 ->
          "INSERT INTO $t AS t "
              + pick("VALUES " + rows(), "SELECT id, n, 'new' FROM $source WHERE " + test("id"))
              + " ON CONFLICT (id) DO UPDATE SET n = "
              + pick("excluded.n", "t.n + excluded.n", "DEFAULT")
              + pick("", ", s = excluded.s")
              + pick("", " WHERE " + test("t.n"));
      case 4, 5 ->
          "UPDATE $t t SET "
              + assignments()
              + pick("", " WHERE " + test("id"), " WHERE " + test("n"));
      case 6 ->
          "UPDATE $t t SET n = "
              + pick("x.n", "t.n - x.n")
              + " FROM $source x WHERE x.id = t.id AND "
              + test("x.n");
      case 7 ->
          "DELETE FROM $t t WHERE "
              + test("id")
              + " AND "
              + pick(test("n"), "id IN (SELECT id FROM $source)", "n < (SELECT avg(n) FROM $t)");
      default -> "DELETE FROM $t t USING $source x WHERE t.id % 7 = x.n AND " + test("t.id");
    };
  }

  private String assignments() {
    return pick(
        "n = n + 1",
        "n = id, s = s || 'x'",
        "s = CAST(n AS varchar), n = length(s)",
        "n = 60 / (id - 7)",
        "(n, s) = (NULL, DEFAULT)",
        "n = (SELECT max(u.n) FROM $t u WHERE u.id < t.id)",
        // Whether PostgreSQL lets one row take another's old key depends on the order of its scan.
        "id = id + " + 100 * (1 + random.nextInt(100_000)));
  }

  private String rows() {
    return IntStream.range(0, 1 + random.nextInt(4))
        .mapToObj(
            i ->
                "("
                    + random.nextInt(30)
                    + ", "
                    + pick("1", "4", "-3", "NULL")
                    + ", "
                    + pick("'a'", "'it''s'", "NULL")
                    + ")")
        .collect(joining(", "));
  }

  private String test(String column) {
    return pick(
        column + " % 3 = " + random.nextInt(3),
        column + " < " + random.nextInt(20),
        column + " IS NOT NULL",
        column + " <> 4");
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
