package dev.lara.adapter.files.format;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The settings of a files store, each with the values that it takes. */
public enum Setting {
  FORMAT(
      "csv, tsv, txt, jsonl, json, xlsx, parquet, mtx, npy, npz or h5",
      "(?i)csv|tsv|txt|jsonl|ndjson|json|xlsx|parquet|mtx|npy|npz|h5"),
  DELIMITER("one character, tab or blanks", "[^\"\r\n]|(?i)tab|\\\\t|blanks"),
  DECIMAL("\".\" or \",\"", "[.,]"),
  ENCODING("the name of a character set, such as utf-8 or windows-1250", "[\\w.:+-]+"),
  FORMULAS("escape or keep", "(?i)escape|keep"),
  SHEET("the name of a sheet", "[^\\\\/?*:\\[\\]]{1,31}"),
  QUOTE("one character, or none", "[^\r\n]|(?i)none"),
  ESCAPE("backslash or none", "(?i)backslash|none|\\\\"),
  COMMENT("one character, or none", "[^\\s\"]|(?i)none"),
  DATES("dmy, mdy or ymd", "(?i)dmy|mdy|ymd"),
  HEADER("the number of the line with the column names, or 0 for none", "\\d{1,9}"),
  FOOTER("how many rows at the end are not data", "\\d{1,4}"),
  TOTALS("skip or keep", "(?i)skip|keep"),
  UNITS("true or false", "(?i)true|false"),
  NULLS("texts that stand for NULL, between commas", ".*"),
  TRIM("true or false", "(?i)true|false"),
  RAGGED("true or false", "(?i)true|false"),
  BASE("0 or 1", "[01]"),
  EXPANSION("how many times its size a compressed file may hold", "[1-9]\\d{0,8}"),
  SAMPLE("a number of rows, or all", "[1-9]\\d{0,17}|(?i)all"),
  FILE("the name of a file in the store's folder", "[^/\\\\.][^/\\\\]*"),
  ARRAY("the name of an array in the file", ".+"),
  LAYOUT("table or grid", "(?i)table|grid"),
  VALUE("a column name", ".+");

  /** Those that decide how a file is written, which CREATE TABLE takes as OPTIONS. */
  public static final Set<Setting> FOR_WRITING = frozen(EnumSet.range(FORMAT, SHEET));

  /** Those that a store may give for all its tables. */
  public static final Set<Setting> FOR_STORES = frozen(EnumSet.range(FORMAT, SAMPLE));

  public static final Set<Setting> FOR_TABLES = frozen(EnumSet.allOf(Setting.class));

  private final String expected;
  private final String pattern;

  Setting(String expected, String pattern) {
    this.expected = expected;
    this.pattern = pattern;
  }

  private static Set<Setting> frozen(Set<Setting> settings) {
    return Collections.unmodifiableSet(settings);
  }

  public static List<String> keys(Set<Setting> settings) {
    return settings.stream().map(Setting::key).toList();
  }

  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  String expected() {
    return expected;
  }

  boolean accepts(String value) {
    return value.matches(pattern) && (this != ENCODING || TextEncoding.named(value).isPresent());
  }
}
