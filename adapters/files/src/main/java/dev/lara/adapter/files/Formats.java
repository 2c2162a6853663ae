package dev.lara.adapter.files;

import dev.lara.adapter.files.cells.Layout;
import dev.lara.adapter.files.csv.CsvFormat;
import dev.lara.adapter.files.format.Compression;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.hdf5.Hdf5Format;
import dev.lara.adapter.files.json.JsonLinesFormat;
import dev.lara.adapter.files.matrix.MatrixMarketFormat;
import dev.lara.adapter.files.numpy.NpyFormat;
import dev.lara.adapter.files.numpy.NpzFormat;
import dev.lara.adapter.files.parquet.ParquetFormat;
import dev.lara.adapter.files.xlsx.XlsxFormat;
import dev.lara.adapter.files.zarr.ZarrFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** The formats, by the endings of their files. */
final class Formats implements AutoCloseable {
  /** A file with one of these endings keeps its name, whatever other files share it. */
  private static final Set<String> PREFERRED =
      Set.of("csv", "tsv", "jsonl", "ndjson", "xlsx", "mtx", "parquet");

  /** Those that are read from start to end, and so may be compressed. */
  private static final Set<String> TEXT = Set.of("csv", "tsv", "txt", "jsonl", "json", "mtx");

  private static final Map<String, String> SYNONYMS =
      Map.of(
          "ndjson",
          "jsonl",
          "tab",
          "tsv",
          "edges",
          "txt",
          "edgelist",
          "txt",
          "xlsm",
          "xlsx",
          "hdf5",
          "h5",
          "nc",
          "h5",
          "nc4",
          "h5");

  private final ParquetFormat parquet;
  private final Map<String, FileFormat> byName = new TreeMap<>();

  Formats(Folder folder) {
    parquet = new ParquetFormat(folder.store(), folder.path());
    byName.put("csv", new CsvFormat(',', Layout.Kind.DELIMITED));
    byName.put("tsv", new CsvFormat('\t', Layout.Kind.DELIMITED));
    byName.put("txt", new CsvFormat('\t', Layout.Kind.LISTING));
    byName.put("jsonl", new JsonLinesFormat(false));
    byName.put("json", new JsonLinesFormat(true));
    byName.put("xlsx", new XlsxFormat());
    byName.put("mtx", new MatrixMarketFormat());
    byName.put("parquet", parquet);
    byName.put("npy", new NpyFormat());
    byName.put("npz", new NpzFormat());
    byName.put("h5", new Hdf5Format());
    byName.put("zarr", new ZarrFormat());
  }

  ParquetFormat parquet() {
    return parquet;
  }

  Set<String> names() {
    return byName.keySet();
  }

  Optional<FileFormat> forEnding(String ending) {
    return Optional.ofNullable(byName.get(nameOf(ending)));
  }

  Optional<FileFormat> forFile(String fileName) {
    boolean readable =
        Compression.of(fileName) == Compression.NONE || TEXT.contains(formatOf(fileName));
    return readable ? forEnding(ending(fileName)) : Optional.empty();
  }

  /** The format's name as the setting {@code format} has it, whether or not it is known. */
  static String formatOf(String fileName) {
    return nameOf(ending(fileName));
  }

  static String nameOf(String ending) {
    String lower = ending.toLowerCase(Locale.ROOT);
    return SYNONYMS.getOrDefault(lower, lower);
  }

  static boolean isPreferred(String fileName) {
    return Compression.of(fileName) == Compression.NONE
        && PREFERRED.contains(ending(fileName).toLowerCase(Locale.ROOT));
  }

  /** A file's name without the endings of its format and its compression. */
  static String stem(String fileName) {
    String plain = Compression.plainName(fileName);
    return plain.contains(".") ? plain.substring(0, plain.lastIndexOf('.')) : plain;
  }

  private static String ending(String fileName) {
    String plain = Compression.plainName(fileName);
    return plain.contains(".") ? plain.substring(plain.lastIndexOf('.') + 1) : "";
  }

  @Override
  public void close() {
    parquet.close();
  }
}
