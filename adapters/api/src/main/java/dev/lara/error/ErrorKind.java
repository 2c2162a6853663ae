package dev.lara.error;

/** What went wrong. The name starts every message, so programs may match on it. */
public enum ErrorKind {
  SYNTAX("42601"),
  UNKNOWN_NAME("42704"),
  AMBIGUOUS_NAME("42702"),
  ALREADY_EXISTS("42710"),
  TYPE_MISMATCH("42804"),
  BAD_VALUE("22000"),
  BAD_CATALOG("F0000"),
  UNSUPPORTED("0A000"),
  LIMIT_EXCEEDED("54000"),
  CANCELLED("57014"),
  DENIED("42501"),
  STORE_UNAVAILABLE("08001"),
  STORE_ERROR("58000"),
  DUPLICATE_KEY("23505"),
  NULL_KEY("23502"),
  /** Another client changed what the statement had read. Running it again may succeed. */
  CONFLICT("40001"),
  /** The statement does not fit the state of its connection's transaction. */
  TRANSACTION_STATE("25000"),
  OPERATOR_MISSING("42L01"),
  OPERATOR_UNUSED("42L02"),
  NAME_CLASH("42L03"),
  UNBOUNDED_SUPPORT("42L04"),
  NOT_AN_IDENTITY("42L05"),
  DEFAULTS_DIFFER("42L06"),
  ARITY("42L07"),
  FALSE_PROPERTY("42L08"),
  /** A fault in Lara itself. Bad input never gives it. */
  INTERNAL("XX000");

  private final String sqlState;

  ErrorKind(String sqlState) {
    this.sqlState = sqlState;
  }

  public String sqlState() {
    return sqlState;
  }
}
