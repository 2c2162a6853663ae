package dev.lara.benchmarks.tpcds;

import dev.lara.benchmarks.tpc.Artifacts;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** TPC-DS's queries, which Spark's tests hold with their parameters filled in. */
final class Queries {
  private static final int COUNT = 99;
  private static final String SPARK = "3.5.7";

  private Queries() {}

  /** The queries in order. Of the four that have two parts, the first part is taken. */
  static List<String> read() throws IOException, InterruptedException {
    Path jar = Artifacts.FOLDER.resolve("spark-sql_2.12-" + SPARK + "-tests.jar");
    if (!Files.exists(jar)) {
      Artifacts.fetch("org.apache.spark:spark-sql_2.12:" + SPARK + ":jar:tests");
    }
    List<String> queries = new ArrayList<>();
    try (FileSystem files = FileSystems.newFileSystem(jar)) {
      for (int number = 1; number <= COUNT; number++) {
        Path whole = files.getPath("tpcds/q" + number + ".sql");
        Path firstPart = files.getPath("tpcds/q" + number + "a.sql");
        queries.add(standard(Files.readString(Files.exists(whole) ? whole : firstPart)));
      }
    }
    return queries;
  }

  /** Spark's own spellings become those that every engine here reads. */
  private static String standard(String text) {
    return text.strip()
        .replace('`', '"')
        // An expression in ORDER BY may not use the name of a result's column.
        .replaceAll(
            "(?s)(grouping\\S+ \\+ grouping\\S+)( AS lochierarchy.*WHEN )lochierarchy", "$1$2$1")
        .replace(") at,", ") \"at\",")
        .replaceAll("(?i)interval (\\d+) days", "INTERVAL '$1' DAY")
        .replaceAll("(?i)(?<!cast\\()('\\d{4}-\\d\\d-\\d\\d')", "DATE $1")
        .replaceAll("\\bc_last_review_date\\b", "c_last_review_date_sk");
  }
}
