package dev.lara.adapter.relational.mysql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Dialect;
import dev.lara.adapter.relational.sql.Feature;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Origin;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.adapter.relational.sql.StoredColumn.Fidelity;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The SQL of MySQL and MariaDB, under the settings of {@link Flavor}. */
final class MysqlDialect extends Dialect {
  static final MysqlDialect MYSQL = new MysqlDialect("MySQL", Set.of());

  /** MySQL has these only from 8.0.31. */
  private static final MysqlDialect MARIADB =
      new MysqlDialect("MariaDB", Set.of(Feature.SET_DIFFERENCE));

  private static final int MAX_WRITTEN_ROWS = 1000;

  private MysqlDialect(String name, Set<Feature> own) {
    super(
        name,
        Set.copyOf(
            Lists.concat(
                List.copyOf(own), List.of(Feature.CHECKED_SCALAR_SUBQUERY, Feature.KEY_LISTS))));
  }

  static MysqlDialect of(Flavor flavor) {
    return flavor == Flavor.MARIADB ? MARIADB : MYSQL;
  }

  /** The same, with the windows by which a write finds two sources for one row. */
  MysqlDialect forWrites() {
    return new MysqlDialect(
        equals(MARIADB) ? "MariaDB" : "MySQL",
        Arrays.stream(Feature.values())
            .filter(feature -> has(feature) || feature == Feature.WINDOWS)
            .collect(Collectors.toSet()));
  }

  @Override
  public Sql partitionKey(Sql key) {
    return groupKey(key);
  }

  @Override
  protected Sql nullOf(DataType type) {
    checkType(type);
    String name =
        switch (type.kind()) {
          case BOOLEAN, SMALLINT, INTEGER, BIGINT -> "SIGNED";
          case REAL, DOUBLE -> "DOUBLE";
          case VARCHAR, UUID -> "CHAR";
          case BINARY -> "BINARY";
          default -> MysqlTypes.storage(type);
        };
    return Sql.verbatim(type, "CAST(NULL AS " + name + ")");
  }

  @Override
  protected Sql constant(Object value, DataType type) {
    checkType(type);
    if (!MysqlText.canHold(value)) {
      throw cannot("hold " + ValueText.format(value));
    }
    return Sql.number(type, MysqlText.literal(value));
  }

  private void checkType(DataType type) {
    if (!MysqlTypes.computes(type)) {
      throw cannot("compute with " + type);
    }
  }

  @Override
  public Sql call(ScalarFunction function, List<Sql> arguments, DataType type) {
    checkType(type);
    return switch (function) {
      case IS_NOT_DISTINCT -> compare("<=>", equatable(arguments));
      case IS_DISTINCT ->
          Sql.of(Precedence.NOT, type, "NOT #0", compare("<=>", equatable(arguments)));
      default ->
          MysqlFunctions.call(function, arguments, type)
              .orElseGet(() -> super.call(function, arguments, type));
    };
  }

  @Override
  public Sql aggregate(AggregateCall call) {
    boolean countsPartition =
        call.function() == AggregateFunction.COUNT && !call.over().contains("ORDER BY");
    if (call.isWindowed() && !countsPartition && call.function() != AggregateFunction.ROW_NUMBER) {
      throw cannot("run this window function");
    }
    checkType(call.type());
    return MysqlFunctions.aggregate(call).orElseGet(() -> super.aggregate(call));
  }

  @Override
  public List<Sql> equatable(List<Sql> operands) {
    return Lists.map(
        operands, operand -> unrounded(operand, operands).orElseGet(() -> sortable(operand)));
  }

  /**
   * To look a value up in an index, the server rounds it to the column's places. So a column that
   * meets a finer value is hidden from its index.
   */
  private static Optional<Sql> unrounded(Sql operand, List<Sql> operands) {
    Optional<String> declared = declaredType(operand);
    if (declared.isEmpty()) {
      return Optional.empty();
    }
    return Optional.ofNullable(
        switch (operand.kind()) {
          case SMALLINT, INTEGER, BIGINT, DECIMAL ->
              operands.stream().anyMatch(other -> other.type().scale() > operand.type().scale())
                  ? Sql.atom(operand.type(), "(#0 + 0)", operand)
                  : null;
          case TIME, TIMESTAMP, TIMESTAMPTZ ->
              declared.get().contains("(6)")
                      || operands.stream()
                          .allMatch(
                              other ->
                                  declaredType(other).equals(declared) || isWholeSeconds(other))
                  ? null
                  : Sql.atom(
                      operand.type(),
                      operand.kind() == TypeKind.TIME
                          ? "CAST($0 AS TIME(6))"
                          : "CAST($0 AS DATETIME(6))",
                      operand);
          default -> null;
        });
  }

  private static Optional<String> declaredType(Sql value) {
    return value.stored().map(stored -> stored.column().declaredType());
  }

  private static boolean isWholeSeconds(Sql value) {
    return value
        .constant(TemporalAccessor.class)
        .filter(time -> time.get(ChronoField.NANO_OF_SECOND) == 0)
        .isPresent();
  }

  @Override
  public Sql sortable(Sql value) {
    return value.bare(Fidelity.ORDER).orElse(value);
  }

  /** An index on text follows the column's own collation, and one on dates holds the zero dates. */
  @Override
  public Optional<Sql> indexHint(ScalarFunction function, List<Sql> arguments) {
    boolean text = arguments.get(0).kind() == TypeKind.VARCHAR;
    boolean equality = function == ScalarFunction.EQUAL || function == ScalarFunction.IN;
    if (!equality && (text || !function.isComparison() || function == ScalarFunction.NOT_EQUAL)) {
      return Optional.empty();
    }
    List<Sql> columns = arguments.stream().filter(argument -> !argument.isConstant()).toList();
    boolean ascii =
        arguments.stream()
            .allMatch(
                argument ->
                    argument.constant(String.class).orElse("").chars().allMatch(c -> c < 128));
    if (!columns.stream().allMatch(column -> loose(column, ascii).isPresent())
        || columns.stream()
                .map(column -> column.stored().orElseThrow().column().declaredType())
                .distinct()
                .count()
            != 1) {
      return Optional.empty();
    }
    List<Sql> bare = Lists.map(arguments, argument -> loose(argument, ascii).orElse(argument));
    if (isInstant(columns.get(0)) && (columns.size() < arguments.size() || !equality)) {
      return columns.size() == 1 ? instantHint(function, bare) : Optional.empty();
    }
    return Optional.of(super.call(function, bare, DataType.BOOLEAN));
  }

  private static boolean isInstant(Sql value) {
    return value.stored().filter(stored -> MysqlTimes.isInstant(stored.column())).isPresent();
  }

  private static Optional<Sql> instantHint(ScalarFunction function, List<Sql> operands) {
    if (!operands.get(0).isConstant()) {
      return MysqlTimes.indexHint(function, operands.get(0), operands.subList(1, operands.size()));
    }
    return function == ScalarFunction.IN
        ? Optional.empty()
        : MysqlTimes.indexHint(function.mirrored(), operands.get(1), operands.subList(0, 1));
  }

  /** Sent instants are in UTC, which the bare column need not be. */
  @Override
  public Optional<Sql> indexedForm(Sql key) {
    return isInstant(key) ? Optional.empty() : loose(key, false);
  }

  /** Comparing a column with a character that its character set lacks is an error. */
  private static Optional<Sql> loose(Sql value, boolean ascii) {
    return value
        .stored()
        .map(Origin.Stored::column)
        .filter(
            column ->
                column.fidelity() == Fidelity.LOOSE_EQUALITY
                    && !column.reading().equals(StoredColumn.AS_STORED))
        .filter(
            column ->
                ascii
                    || value.kind() != TypeKind.VARCHAR
                    || column.declaredType().contains(" utf8mb4_"))
        .flatMap(column -> value.bare(Fidelity.LOOSE_EQUALITY));
  }

  @Override
  public Sql groupKey(Sql key) {
    return MysqlSorts.groupTieBreak(key)
        .map(term -> Sql.atom(key.type(), "$0, $1", key, term))
        .orElse(key);
  }

  @Override
  public String sortKey(Sql value, boolean descending, boolean nullsFirst) {
    String direction = descending ? " DESC" : "";
    // The server sorts a bare TIMESTAMP by its instants, and can then use its index.
    boolean bareInstant = isInstant(value) && !value.stored().orElseThrow().nullable();
    String key =
        (bareInstant ? loose(value, false).orElse(value) : sortable(value)).text()
            + direction
            + MysqlSorts.orderTieBreak(value)
                .map(term -> ", " + term.text() + direction)
                .orElse("");
    if (nullsFirst == sortsNullsFirst(descending)
        || value.stored().filter(stored -> !stored.nullable()).isPresent()) {
      return key;
    }
    return Sql.test(nullsFirst ? "#0 IS NOT NULL" : "#0 IS NULL", value).text() + ", " + key;
  }

  @Override
  protected boolean sortsNullsFirst(boolean descending) {
    return !descending;
  }

  /** The two families spell VALUES differently. */
  @Override
  public String values(List<List<Sql>> rows) {
    if (rows.size() > MAX_WRITTEN_ROWS) {
      throw cannot("be given more than " + MAX_WRITTEN_ROWS + " written rows");
    }
    List<Sql> first = rows.get(0);
    String named =
        IntStream.range(0, first.size())
            .mapToObj(i -> first.get(i).text() + " AS column" + (i + 1))
            .collect(joining(", "));
    return Stream.concat(Stream.of(named), rows.stream().skip(1).map(Sql::list))
        .collect(joining(" UNION ALL SELECT ", "SELECT ", ""));
  }

  /** The server has no NaN and no infinity. */
  @Override
  public void checkInput(List<DataType> types) {
    for (DataType type : types) {
      if (!MysqlTypes.computes(type)
          || type.kind().isFloating()
          || type.kind() == TypeKind.BINARY) {
        throw cannot("be sent values of type " + type);
      }
    }
  }

  @Override
  public String showInput(Plan.Input input) {
    return "(:input" + input.id() + ")";
  }

  /** As many as the widest table of InnoDB has. */
  @Override
  public int maxColumns() {
    return 1017;
  }

  @Override
  public int maxTables() {
    return 61;
  }

  /** The server's threads have small stacks. */
  @Override
  public int maxDepth() {
    return 500;
  }
}
