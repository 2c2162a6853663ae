package dev.lara.language.statement;

import static java.util.stream.Collectors.joining;

import dev.lara.data.NamePattern;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.StatementsParser.AlterStoreContext;
import dev.lara.language.statement.StatementsParser.AnalyzeContext;
import dev.lara.language.statement.StatementsParser.CreateStoreContext;
import dev.lara.language.statement.StatementsParser.CreateTableContext;
import dev.lara.language.statement.StatementsParser.CreateViewContext;
import dev.lara.language.statement.StatementsParser.DescribeContext;
import dev.lara.language.statement.StatementsParser.DropStoreContext;
import dev.lara.language.statement.StatementsParser.DropTableContext;
import dev.lara.language.statement.StatementsParser.DropViewContext;
import dev.lara.language.statement.StatementsParser.ExplainContext;
import dev.lara.language.statement.StatementsParser.ExplainOptionContext;
import dev.lara.language.statement.StatementsParser.InsertContext;
import dev.lara.language.statement.StatementsParser.KillContext;
import dev.lara.language.statement.StatementsParser.NameContext;
import dev.lara.language.statement.StatementsParser.PlainContext;
import dev.lara.language.statement.StatementsParser.QueryContext;
import dev.lara.language.statement.StatementsParser.ResetContext;
import dev.lara.language.statement.StatementsParser.SelectContext;
import dev.lara.language.statement.StatementsParser.SetContext;
import dev.lara.language.statement.StatementsParser.SettingContext;
import dev.lara.language.statement.StatementsParser.ShowListContext;
import dev.lara.language.statement.StatementsParser.ShowSettingContext;
import dev.lara.language.statement.StatementsParser.ShowTablesContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.antlr.v4.runtime.ParserRuleContext;
import org.jspecify.annotations.Nullable;

/** Turns a parse tree into a statement. */
final class StatementBuilder extends StatementsBaseVisitor<Statement> {
  private static final String TIME_ZONE = "time_zone";

  @Override
  public Statement visitPlain(PlainContext plain) {
    return visit(plain.explainable());
  }

  @Override
  public Statement visitSelect(SelectContext select) {
    Text query = query(select.query());
    return ChangeWords.occurIn(query.content(), false)
        ? new Statement.Change(query)
        : new Statement.Select(query);
  }

  @Override
  public Statement visitChange(StatementsParser.ChangeContext change) {
    return new Statement.Change(rest(change));
  }

  @Override
  public Statement visitTruncate(StatementsParser.TruncateContext truncate) {
    return new Statement.Truncate(truncate.path().stream().map(Literals::path).toList());
  }

  @Override
  public Statement visitRenameTable(StatementsParser.RenameTableContext rename) {
    return new Statement.RenameTable(
        Literals.path(rename.path()),
        rename.ifExists() != null,
        Literals.placedName(rename.name()));
  }

  @Override
  public Statement visitTransaction(StatementsParser.TransactionContext statement) {
    boolean begins = statement.BEGIN() != null || statement.START() != null;
    String modes =
        statement.name().stream()
            .map(word -> " " + word.getText().toUpperCase(Locale.ROOT))
            .collect(joining())
            .replaceFirst("^ (WORK|TRANSACTION)", "");
    if (!modes.matches(
        begins ? "( ISOLATION LEVEL READ (UN)?COMMITTED| READ WRITE| READ ONLY)*" : "")) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "a transaction has no" + modes)
          .at(Script.position(statement.start));
    } else if (begins) {
      return modes.contains("ONLY")
          ? Statement.Transaction.BEGIN_READ_ONLY
          : Statement.Transaction.BEGIN;
    }
    return statement.COMMIT() != null || statement.END() != null
        ? Statement.Transaction.COMMIT
        : Statement.Transaction.ROLLBACK;
  }

  @Override
  public Statement visitExplain(ExplainContext explain) {
    boolean analyze = explain.ANALYZE() != null;
    boolean verbose = explain.VERBOSE() != null;
    Statement.Format format = Statement.Format.TEXT;
    for (ExplainOptionContext option : explain.explainOption()) {
      if (option.format != null) {
        format = Statement.Format.valueOf(choice(option.format, List.of("TEXT", "JSON", "HTML")));
      } else if (option.VERBOSE() != null) {
        verbose = isOn(option);
      } else {
        analyze = isOn(option);
      }
    }
    return new Statement.Explain(
        (Statement.Explainable) visit(explain.explainable()), analyze, verbose, format);
  }

  private static boolean isOn(ExplainOptionContext option) {
    return option.flag == null
        || Set.of("TRUE", "ON")
            .contains(choice(option.flag, List.of("TRUE", "FALSE", "ON", "OFF")));
  }

  private static String choice(NameContext word, List<String> choices) {
    String chosen = word.getText().toUpperCase(Locale.ROOT);
    if (!choices.contains(chosen)) {
      throw Literals.syntax(
          "unexpected \"" + word.getText() + "\"; expected " + String.join(" or ", choices), word);
    }
    return chosen;
  }

  @Override
  public Statement visitCreateTable(CreateTableContext create) {
    return TableDefinition.read(
        create, Optional.ofNullable(create.query()).map(StatementBuilder::query));
  }

  @Override
  public Statement visitInsert(InsertContext insert) {
    if (insert.alias != null
        || insert.query() == null
        || ChangeWords.occurIn(query(insert.query()).content(), true)) {
      return new Statement.Change(rest(insert));
    }
    List<NameContext> columns = insert.names() == null ? List.of() : insert.names().name();
    return new Statement.Insert(
        Literals.path(insert.path()),
        columns.stream().map(Literals::placedName).toList(),
        query(insert.query()));
  }

  @Override
  public Statement visitDropTable(DropTableContext drop) {
    return new Statement.DropTable(Literals.path(drop.path()), drop.ifExists() != null);
  }

  @Override
  public Statement visitCreateView(CreateViewContext create) {
    return new Statement.CreateView(
        Literals.path(create.path()),
        create.REPLACE() != null,
        create.ifNotExists() != null,
        query(create.query()));
  }

  @Override
  public Statement visitDropView(DropViewContext drop) {
    return new Statement.DropView(Literals.path(drop.path()), drop.ifExists() != null);
  }

  @Override
  public Statement visitCreateMaterialized(StatementsParser.CreateMaterializedContext create) {
    Map<String, String> options = new LinkedHashMap<>();
    Literals.options(create.optionList())
        .forEach((key, value) -> value.ifPresent(text -> options.put(key, text)));
    return new Statement.CreateMaterialized(
        Literals.path(create.view),
        create.ifNotExists() != null,
        Optional.ofNullable(create.place).map(Literals::path),
        create.key() == null
            ? List.of()
            : create.key().names().name().stream().map(Literals::placedName).toList(),
        options,
        definition(create.query()));
  }

  /**
   * A view's query, without the WITH DATA that PostgreSQL's dumps add, or brackets around a
   * program.
   */
  private static Text definition(QueryContext query) {
    Text whole = query(query);
    String text = whole.content().replaceFirst("(?i)\\s+WITH\\s+DATA\\s*$", "");
    if (query.LARA() != null) {
      for (int i = 0; i < query.OPEN_PAREN().size() && text.strip().endsWith(")"); i++) {
        text = text.substring(0, text.lastIndexOf(')')).replaceFirst("\\(", " ");
      }
    }
    // A program in brackets that is only the start of a longer SQL query stays as it is.
    return query.LARA() == null || text.strip().endsWith("}")
        ? new Text(text, whole.start())
        : whole;
  }

  @Override
  public Statement visitRefreshMaterialized(StatementsParser.RefreshMaterializedContext refresh) {
    return new Statement.RefreshMaterialized(Literals.path(refresh.path()));
  }

  @Override
  public Statement visitDropMaterialized(StatementsParser.DropMaterializedContext drop) {
    return new Statement.DropMaterialized(Literals.path(drop.path()), drop.ifExists() != null);
  }

  @Override
  public Statement visitClearCache(StatementsParser.ClearCacheContext clear) {
    return new Statement.ClearCache();
  }

  @Override
  public Statement visitCreateStore(CreateStoreContext create) {
    return new Statement.CreateStore(
        Literals.placedName(create.name(0)),
        create.ifNotExists() != null,
        create.type == null
            ? Literals.unquote(create.STRING().getText())
            : Literals.name(create.type).text(),
        Literals.options(create.optionList()),
        create.unchecked() == null);
  }

  @Override
  public Statement visitAlterStore(AlterStoreContext alter) {
    return new Statement.AlterStore(
        Literals.placedName(alter.name()), Literals.options(alter.optionList()));
  }

  @Override
  public Statement visitDropStore(DropStoreContext drop) {
    return new Statement.DropStore(Literals.placedName(drop.name()), drop.ifExists() != null);
  }

  @Override
  public Statement visitShowList(ShowListContext show) {
    return Statement.ShowList.valueOf(show.getChild(1).getText().toUpperCase(Locale.ROOT));
  }

  @Override
  public Statement visitShowTables(ShowTablesContext show) {
    return browse(
        Statement.Subject.TABLES,
        Optional.ofNullable(show.path()).map(Literals::path),
        show.like());
  }

  @Override
  public Statement visitShowSchemas(StatementsParser.ShowSchemasContext show) {
    return browse(
        Statement.Subject.SCHEMAS,
        Optional.ofNullable(show.name()).map(Literals::placedName),
        show.like());
  }

  @Override
  public Statement visitShowForeignKeys(StatementsParser.ShowForeignKeysContext show) {
    return browse(
        Statement.Subject.FOREIGN_KEYS, Optional.of(Literals.path(show.path())), show.like());
  }

  @Override
  public Statement visitDescribeTables(StatementsParser.DescribeTablesContext describe) {
    return browse(
        Statement.Subject.COLUMNS, Optional.of(Literals.path(describe.path())), describe.like());
  }

  private static Statement browse(
      Statement.Subject subject,
      Optional<QualifiedName> from,
      StatementsParser.@Nullable LikeContext like) {
    return new Statement.Browse(
        subject,
        from,
        like == null
            ? NamePattern.ANY
            : new NamePattern(Literals.unquote(like.STRING().getText())));
  }

  @Override
  public Statement visitShowCreate(StatementsParser.ShowCreateContext show) {
    return new Statement.ShowCreate(Literals.path(show.path()));
  }

  @Override
  public Statement visitDescribeQuery(StatementsParser.DescribeQueryContext describe) {
    return new Statement.DescribeQuery(query(describe.query()));
  }

  @Override
  public Statement visitShowSetting(ShowSettingContext show) {
    return new Statement.ShowSetting(setting(show.setting()));
  }

  @Override
  public Statement visitDescribe(DescribeContext describe) {
    return new Statement.Describe(Literals.path(describe.path()));
  }

  @Override
  public Statement visitAnalyze(AnalyzeContext analyze) {
    return new Statement.Analyze(Literals.path(analyze.path()));
  }

  @Override
  public Statement visitSet(SetContext set) {
    return new Statement.SetSetting(
        Optional.of(setting(set.name(), set)),
        set.value().stream()
            .map(value -> new Text(Literals.value(value), Script.position(value.start)))
            .toList());
  }

  @Override
  public Statement visitReset(ResetContext reset) {
    return new Statement.SetSetting(
        Optional.ofNullable(reset.setting()).map(StatementBuilder::setting), List.of());
  }

  @Override
  public Statement visitKill(KillContext kill) {
    String number = kill.NUMBER().getText();
    if (!number.matches("\\d{1,18}")) {
      throw Literals.syntax("KILL takes the id that SHOW QUERIES gives", kill);
    }
    return new Statement.Kill(Long.parseLong(number));
  }

  private static Text setting(SettingContext setting) {
    return setting(setting.name(), setting);
  }

  /** Without a name, the words were TIME ZONE. */
  private static Text setting(@Nullable NameContext name, ParserRuleContext place) {
    return name == null
        ? new Text(TIME_ZONE, Script.position(place.start))
        : new Text(Literals.name(name).preferred(), Script.position(name.start));
  }

  private static Text query(QueryContext query) {
    return rest(query);
  }

  private static Text rest(ParserRuleContext from) {
    return Script.textFrom(from.start, from.start.getInputStream().size() - 1);
  }
}
