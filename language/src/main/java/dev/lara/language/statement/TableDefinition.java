package dev.lara.language.statement;

import dev.lara.adapter.TransactionalStore;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.language.statement.Statement.ColumnDefinition;
import dev.lara.language.statement.StatementsParser.ConstraintContext;
import dev.lara.language.statement.StatementsParser.CreateTableContext;
import dev.lara.language.statement.StatementsParser.DataTypeContext;
import dev.lara.language.statement.StatementsParser.ElementContext;
import dev.lara.language.statement.StatementsParser.NameContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.antlr.v4.runtime.ParserRuleContext;

/** Gathers the columns, the key and the options of CREATE TABLE from wherever they were written. */
final class TableDefinition {
  private static final List<String> TYPE_NAMES =
      List.of(
          "boolean",
          "smallint",
          "integer",
          "bigint",
          "decimal",
          "numeric",
          "real",
          "double",
          "varchar",
          "text",
          "binary",
          "date",
          "time",
          "timestamp",
          "timestamptz",
          "interval",
          "uuid");
  private static final int MAX_TYPE_LENGTH = 100;

  private final List<ColumnDefinition> columns = new ArrayList<>();
  private List<QualifiedName> keys = List.of();

  private TableDefinition() {}

  static Statement.CreateTable read(CreateTableContext create, Optional<Text> query) {
    TableDefinition table = new TableDefinition();
    for (ElementContext element : create.element()) {
      if (element.names() != null) {
        table.setKey(element.names().name(), element);
      } else if (element.dataType() == null && query.isEmpty()) {
        throw Literals.syntax("the column " + element.name().getText() + " needs a type", element);
      } else {
        table.addColumn(element);
      }
    }
    create.key().forEach(key -> table.setKey(key.names().name(), key));
    if (table.columns.isEmpty() && query.isEmpty()) {
      throw Literals.syntax("a table needs a list of columns, or AS and a query", create.path());
    }
    Map<String, String> options = new LinkedHashMap<>();
    for (var list : create.optionList()) {
      Literals.options(list)
          .forEach(
              (key, value) -> value.ifPresent(v -> options.put(key.toLowerCase(Locale.ROOT), v)));
    }
    if (create.REPLACE() != null && create.ifNotExists() != null) {
      throw Literals.syntax(
          "OR REPLACE and IF NOT EXISTS contradict each other", create.ifNotExists());
    }
    return new Statement.CreateTable(
        tableName(create),
        create.REPLACE() != null,
        create.ifNotExists() != null,
        List.copyOf(table.columns),
        table.keys,
        Collections.unmodifiableMap(options),
        query);
  }

  private static QualifiedName tableName(CreateTableContext create) {
    QualifiedName name = Literals.path(create.path());
    if (create.TEMP() == null && create.TEMPORARY() == null) {
      return name;
    } else if (name.parts().size() > 1) {
      throw Literals.syntax(
          "a temporary table lies in temp, so it takes a bare name", create.path());
    }
    return new QualifiedName(
        List.of(new Name("temp", Name.Spelling.SQL), name.last()), name.position());
  }

  private void addColumn(ElementContext element) {
    boolean nullable = true;
    Optional<Text> defaultValue = Optional.empty();
    Optional<TransactionalStore.ComputedDefault> computed = Optional.empty();
    for (ConstraintContext constraint : element.constraint()) {
      if (constraint.PRIMARY() != null) {
        setKey(List.of(element.name()), constraint);
      } else if (constraint.NOT() != null) {
        nullable = false;
      } else if (constraint.DEFAULT() != null && constraint.value().NULL() == null) {
        computed = computedDefault(constraint);
        defaultValue =
            computed.isPresent() ? Optional.empty() : Optional.of(constant(constraint.value()));
      }
    }
    columns.add(
        new ColumnDefinition(
            Literals.placedName(element.name()),
            Optional.ofNullable(element.dataType()).map(TableDefinition::type),
            Optional.ofNullable(element.dataType())
                .map(TableDefinition::text)
                .filter(TableDefinition::isStoresOwn),
            Optional.ofNullable(element.dataType()).map(type -> text(type).content()).orElse(""),
            nullable,
            defaultValue,
            computed));
  }

  private static Optional<TransactionalStore.ComputedDefault> computedDefault(
      ConstraintContext constraint) {
    return switch (constraint.getText().toLowerCase(Locale.ROOT).substring("default".length())) {
      case "now()", "current_timestamp", "localtimestamp" ->
          Optional.of(TransactionalStore.ComputedDefault.NOW);
      case "current_date" -> Optional.of(TransactionalStore.ComputedDefault.TODAY);
      case "gen_random_uuid()" -> Optional.of(TransactionalStore.ComputedDefault.RANDOM_UUID);
      default -> Optional.empty();
    };
  }

  private static Text constant(StatementsParser.ValueContext value) {
    if (value.path() != null && !value.getText().matches("(?i)true|false|inf|infinity|nan")) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "a column's default must be a constant, now(), current_date or gen_random_uuid()")
          .at(Script.position(value.start));
    }
    return new Text(Literals.value(value), Script.position(value.start));
  }

  private void setKey(List<NameContext> names, ParserRuleContext place) {
    if (!keys.isEmpty()) {
      throw Literals.syntax("a table has only one key", place);
    }
    keys = names.stream().map(Literals::placedName).toList();
  }

  /** The types that only PostgreSQL can store, and whose values travel as text. */
  private static Optional<DataType> carried(String spelling) {
    return Stream.concat(
            Stream.of(NamedType.CITEXT, NamedType.INET, NamedType.CIDR, NamedType.MONEY),
            NamedType.ranges().stream())
        .filter(type -> type.name().equalsIgnoreCase(spelling))
        .findFirst()
        .map(type -> DataType.VARCHAR);
  }

  private static Text text(DataTypeContext type) {
    return Script.textFrom(type.start, type.stop.getStopIndex());
  }

  /** Whether a name is none of Lara's types, but could be that of an enum or a domain. */
  private static boolean isStoresOwn(Text type) {
    String spelling = type.content();
    return spelling.length() <= MAX_TYPE_LENGTH
        && spelling.matches("\\w+(\\[])?")
        && DataType.parse(spelling).or(() -> carried(spelling)).isEmpty();
  }

  static LaraException noType(Text type) {
    return new LaraException(
            ErrorKind.UNKNOWN_NAME,
            "no type \""
                + type.content()
                + "\""
                + Suggestions.didYouMean(type.content(), TYPE_NAMES))
        .at(type.start());
  }

  private static DataType type(DataTypeContext type) {
    Text text = text(type);
    if (isStoresOwn(text)) {
      return text.content().endsWith("[]") ? DataType.array(DataType.VARCHAR) : DataType.VARCHAR;
    }
    String spelling = text.content();
    try {
      return Optional.of(spelling)
          .filter(written -> written.length() <= MAX_TYPE_LENGTH)
          .flatMap(written -> DataType.parse(written).or(() -> carried(written)))
          .orElseThrow(() -> noType(text));
    } catch (LaraException e) {
      throw e.at(text.start());
    }
  }
}
