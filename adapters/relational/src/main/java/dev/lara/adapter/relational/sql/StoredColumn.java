package dev.lara.adapter.relational.sql;

import dev.lara.data.NamedType;
import org.jspecify.annotations.Nullable;

/**
 * How SQL reads one column of a table.
 *
 * @param identifier its name, quoted as the store needs it
 * @param declaredType the store's own name for its type
 * @param reading a {@link Sql} template of one operand that gives the column the meaning of its
 *     Lara type, such as {@code $0::text} for an enum
 * @param named the store's type, if the column is read as text without being text
 * @param letterCollation a collation, quoted, under which the store knows the case of all letters,
 *     if it needs one and has one
 * @param definition see {@link NamedColumns#definition}; empty if there is none
 */
public record StoredColumn(
    String name,
    String identifier,
    String declaredType,
    String reading,
    Fidelity fidelity,
    @Nullable NamedType named,
    String letterCollation,
    String definition) {
  public StoredColumn(
      String name,
      String identifier,
      String declaredType,
      String reading,
      Fidelity fidelity,
      @Nullable NamedType named,
      String letterCollation) {
    this(name, identifier, declaredType, reading, fidelity, named, letterCollation, "");
  }

  /** Whether it is read as a decimal of one scale, although each value has its own. */
  boolean isUnscaled() {
    return NamedType.NUMERIC.equals(named) && reading.equals(AS_STORED);
  }

  /** The same, read as the text of its digits. */
  StoredColumn asDigits() {
    boolean array = declaredType.endsWith("[]");
    return new StoredColumn(
        name,
        identifier,
        declaredType,
        array ? "$0::text[]" : "$0::text",
        array ? fidelity : Fidelity.READING,
        named,
        letterCollation,
        definition);
  }

  /** Whether it is read without the blanks at its end, although no length tells their number. */
  boolean losesBlanks() {
    return NamedType.PADDED.equals(named);
  }

  /** The same, read with them. PostgreSQL's cast to text would drop them. */
  StoredColumn withBlanks() {
    return new StoredColumn(
        name,
        identifier,
        declaredType,
        declaredType.contains("[]") ? "$0::text::text[]" : "textin(bpcharout($0))",
        fidelity == Fidelity.OPAQUE ? fidelity : Fidelity.READING,
        NamedType.WITH_BLANKS,
        letterCollation,
        definition);
  }

  /** The reading of a column that needs no conversion. */
  public static final String AS_STORED = "$0";

  public StoredColumn(
      String name, String identifier, String declaredType, String reading, Fidelity fidelity) {
    this(name, identifier, declaredType, reading, fidelity, null, "");
  }

  /** Another column that is read in the same way. */
  public StoredColumn withName(String otherName, String otherIdentifier) {
    return new StoredColumn(
        otherName,
        otherIdentifier,
        declaredType,
        reading,
        fidelity,
        named,
        letterCollation,
        definition);
  }

  /** How far the store's own view of the bare column agrees with the reference. */
  public enum Fidelity {
    /** It equals and sorts as the reference does. */
    ORDER,
    /** It equals as the reference does. */
    EQUALITY,
    /** Values that are equal in the reference are equal to the store, but so are some others. */
    LOOSE_EQUALITY,
    /** Only its reading can be trusted. */
    READING,
    /** It can be fetched, but the store cannot compute with it. */
    OPAQUE;

    public boolean atLeast(Fidelity other) {
      return compareTo(other) <= 0;
    }
  }
}
