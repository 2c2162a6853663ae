package dev.lara.builtin;

import dev.lara.builtin.common.Faults;
import dev.lara.data.DataType;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Those of the functions for clients of the system catalog that do not read the catalog. */
final class SystemFunctions extends Section {
  private static final long UTF8 = 6;
  private static final List<String> SIZE_UNITS = List.of("bytes", "kB", "MB", "GB", "TB", "PB");

  @Override
  void defineAll() {
    lenient(
        "format_type(bigint, int) text",
        a ->
            a.isNull(0)
                ? null
                : typeWith(a.whole(0))
                    .map(type -> format(type, a.isNull(1) ? null : a.integer(1)))
                    .orElse(a.whole(0) == 0 ? "-" : "???"));
    total("$type_name(bigint) text", a -> typeWith(a.whole(0)).map(PgType::sqlName).orElse(null));
    total(
        "$type_oid(text) bigint", a -> typeNamed(a.text(0)).map(t -> (long) t.oid()).orElse(null));
    total(
        "$type_names(bigint[]) text[]",
        a ->
            a.list(0).stream()
                .map(
                    oid ->
                        oid == null
                            ? null
                            : typeWith((Long) oid).map(PgType::sqlName).orElse(oid.toString()))
                .toList());
    strict("$oid(text, text) bigint", a -> oid(a.text(0), a.text(1)));
    total("pg_encoding_to_char(int) text", a -> a.whole(0) == UTF8 ? "UTF8" : "");
    total("pg_char_to_encoding(text) int", a -> a.text(0).matches("(?i)utf-?8") ? UTF8 : -1L);
    // These two take random() only so that no plan computes them more or less often than it is
    // written.
    total("$random_uuid(double) uuid", a -> UUID.randomUUID());
    total(
        "$clock_timestamp(double) timestamptz", a -> Instant.now().truncatedTo(ChronoUnit.MICROS));
    total("$draw(text, bigint, bigint) double", SystemFunctions::draw);
    total("pg_size_pretty(bigint) text", a -> size(a.whole(0)));
    // Lara shows no table as a partition.
    total("pg_partition_ancestors(bigint) rows(relid bigint)", a -> List.of());
    total(
        "pg_get_keywords() rows(word text, catcode text, catdesc text)",
        a ->
            QuotingFunctions.KEYWORDS.stream()
                .sorted()
                .map(word -> List.of(word, "R", "reserved"))
                .toList());
  }

  /** A number from 0 to 1 that looks random, but depends only on the arguments. */
  private static double draw(Arguments a) {
    String all = a.whole(1) + " " + a.whole(2) + " " + a.text(0);
    UUID hash = UUID.nameUUIDFromBytes(all.getBytes(StandardCharsets.UTF_8));
    return (hash.getMostSignificantBits() >>> 16) / 0x1p48;
  }

  private static Optional<PgType> typeWith(long oid) {
    return oid == (int) oid ? PgType.ofOid((int) oid) : Optional.empty();
  }

  private static Optional<PgType> typeNamed(String written) {
    String name = written.strip().toLowerCase(Locale.ROOT).replaceFirst("^\"?pg_catalog\"?\\.", "");
    if (name.endsWith("[]")) {
      return typeNamed(name.substring(0, name.length() - 2))
          .flatMap(element -> PgType.ofOid(element.array()));
    }
    String bare = name.replaceFirst("\\s*\\([\\d\\s,]*\\)", "");
    return PgType.all().stream()
        .filter(type -> type.sqlName().equals(bare))
        .findFirst()
        .or(() -> PgType.named(bare.equals("char") ? "bpchar" : bare.replace("\"", "")))
        .or(() -> DataType.parse(bare).map(PgType::of));
  }

  private static String format(PgType type, @Nullable Integer modifier) {
    if (type.name().startsWith("_")) {
      return format(PgType.ofOid(type.element()).orElseThrow(), modifier) + "[]";
    } else if (modifier == null || modifier < 0) {
      // "character" alone would mean character(1).
      return modifier != null && type.name().equals("bpchar") ? type.name() : type.sqlName();
    }
    int size = modifier - PgType.HEADER_BYTES;
    return switch (type.name()) {
      case "numeric" ->
          size < 0 ? "numeric" : "numeric(" + (size >> 16) + "," + (size & 0xFFFF) + ")";
      case "varchar", "bpchar" -> type.sqlName() + (size <= 0 ? "" : "(" + size + ")");
      case "time", "timestamp", "timestamptz" ->
          type.sqlName().replaceFirst(" ", "(" + modifier + ") ");
      default -> type.sqlName();
    };
  }

  /** What a name that no object has may still be: the digits of an OID. */
  private static long oid(String text, String kind) {
    if (!text.matches("\\d{1,10}")) {
      throw Faults.badValue("no " + kind + " \"" + text + "\"");
    }
    return Long.parseLong(text);
  }

  /** A unit serves up to 10,240 of it, and halves round away from zero. */
  private static String size(long bytes) {
    if (bytes > -10_240 && bytes < 10_240) {
      return bytes + " bytes";
    }
    int unit = 1;
    long halves = bytes / 512;
    for (; Math.abs(halves) >= 20_479 && unit < SIZE_UNITS.size() - 1; unit++) {
      halves /= 1024;
    }
    return (halves + Long.signum(halves)) / 2 + " " + SIZE_UNITS.get(unit);
  }
}
