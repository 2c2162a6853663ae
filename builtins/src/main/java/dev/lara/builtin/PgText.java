package dev.lara.builtin;

/** Writes names as PostgreSQL does. */
public final class PgText {
  private PgText() {}

  /** A name as {@code quote_ident} gives it. */
  public static String quoteName(String name) {
    return QuotingFunctions.name(name);
  }
}
