package dev.lara.sql.system;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.builtin.PgType;
import dev.lara.catalog.Namespace;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds the functions that tell about the connection and the catalog, and those of vectors. */
public final class SystemCalls {
  /** The names that SQL calls without brackets, unless a column has them. */
  public static final Set<String> WITHOUT_BRACKETS =
      Set.of(
          "current_user",
          "session_user",
          "current_role",
          "user",
          "current_catalog",
          "current_schema");

  /** These describe what Lara has none of: comments, sequences, triggers, routines and so on. */
  private static final Set<String> WITHOUT_TEXT =
      Set.of(
          "obj_description",
          "col_description",
          "shobj_description",
          "pg_get_serial_sequence",
          "pg_get_triggerdef",
          "pg_get_ruledef",
          "pg_get_partkeydef",
          "pg_get_statisticsobjdef_columns",
          "pg_get_functiondef",
          "pg_get_function_result",
          "pg_get_function_arguments",
          "pg_get_function_identity_arguments",
          "pg_tablespace_location");

  /** The stores keep the data, and Lara does not know its size. */
  private static final Set<String> WITHOUT_NUMBER =
      Set.of(
          "pg_relation_size",
          "pg_table_size",
          "pg_indexes_size",
          "pg_total_relation_size",
          "pg_database_size",
          "pg_tablespace_size",
          "pg_stat_get_numscans");

  /** The functions that take the text of an argument of any type. */
  private static final Pattern OF_TEXT =
      Pattern.compile("\\|\\||format|concat.*|quote_.*|to_jsonb?|jsonb?_build_.*");

  private static final Set<String> TO_READ =
      Set.of("select", "usage", "connect", "temporary", "temp");
  private static final Set<String> TO_WRITE =
      Set.of("insert", "update", "delete", "truncate", "create");
  private static final Set<String> NEVER_GRANTED = Set.of("references", "trigger");

  private final Namespace names;
  private final Scalars scalars;
  private final ObjectCasts casts;
  private final UnaryOperator<Expr> withValues;

  /**
   * Prepares to bind calls.
   *
   * @param withValues puts the values of parameters in their places
   */
  public SystemCalls(Namespace names, Scalars scalars, UnaryOperator<Expr> withValues) {
    this.names = names;
    this.scalars = scalars;
    this.casts = new ObjectCasts(names, scalars);
    this.withValues = withValues;
  }

  /** The call, if the function is one of these or an argument needs their care. */
  public Optional<Expr> bind(String name, List<Expr> a) {
    if (a.stream().anyMatch(argument -> ObjectCasts.hasOwnText(argument.type()))
        && OF_TEXT.matcher(name).matches()) {
      return Optional.of(scalars.call(name, a.stream().map(casts::asText).toList()));
    } else if (!a.isEmpty() && ObjectCasts.isVector(a.get(0).type())) {
      return ofVector(name, a);
    } else if (!a.isEmpty() && WITHOUT_TEXT.contains(name)) {
      return Optional.of(Literals.NULL);
    } else if (!a.isEmpty() && WITHOUT_NUMBER.contains(name)) {
      return Optional.of(Literals.nullOf(DataType.BIGINT));
    }
    return Optional.ofNullable(a.isEmpty() ? ofSession(name) : ofCatalog(name, a));
  }

  private Optional<Expr> ofVector(String name, List<Expr> a) {
    Expr one = Literals.integer(1);
    List<Expr> plain = new ArrayList<>(a);
    plain.set(0, scalars.coercions().cast(a.get(0), a.get(0).type().plain()));
    return switch (name) {
      case "[]", "[:]" -> {
        for (int i = 1; i < a.size(); i++) {
          Expr index = scalars.coercions().cast(a.get(i), DataType.INTEGER);
          // A slice without an end has the greatest one.
          boolean open = Literals.isNumber(index, Integer.MAX_VALUE);
          plain.set(i, open ? index : scalars.call("+", index, one));
        }
        yield Optional.of(scalars.call(name, plain));
      }
      case "array_lower", "array_upper", "array_position" ->
          Optional.of(scalars.call("-", scalars.call(name, plain), one));
      case "array_dims", "array_positions" ->
          throw new LaraException(ErrorKind.UNSUPPORTED, name + " of a vector is not supported");
      default -> Optional.empty();
    };
  }

  private SessionInfo session() {
    return SystemCatalog.of(names).inventory().session;
  }

  private @Nullable Expr ofSession(String name) {
    return switch (name) {
      case "current_user", "session_user", "current_role", "user" ->
          Literals.text(session().user());
      case "current_database", "current_catalog" -> Literals.text(session().database());
      case "current_schema" -> Literals.text(casts.lookups().path.schemas().get(0).name());
      case "version" ->
          Literals.text(
              "PostgreSQL " + session().settings().get("server_version") + " as spoken by Lara");
      case "pg_client_encoding", "getdatabaseencoding" -> Literals.text("UTF8");
      // Pools call it to clean a connection, which can hold no such locks here.
      case "pg_advisory_unlock_all" -> Literals.text("");
      case "pg_is_in_recovery" -> Exprs.FALSE;
      case "pg_my_temp_schema" -> new Expr.Literal(0L, NamedType.OID.type());
      default -> null;
    };
  }

  private @Nullable Expr ofCatalog(String name, List<Expr> a) {
    Expr first = a.get(0);
    return switch (name + "/" + a.size()) {
      case "current_schemas/1" -> currentSchemas(first);
      case "current_setting/1" -> setting(first, Exprs.FALSE);
      case "current_setting/2" -> setting(first, a.get(1));
      case "set_config/3" -> unchangedSetting(first, a.get(1));
      case "pg_table_is_visible/1" -> casts.lookups().isVisible().call(oid(first));
      case "pg_type_is_visible/1",
          "pg_function_is_visible/1",
          "pg_collation_is_visible/1",
          "pg_opclass_is_visible/1",
          "pg_operator_is_visible/1" ->
          forAny(oid(first), Exprs.TRUE);
      case "pg_relation_is_publishable/1", "pg_is_other_temp_schema/1" ->
          forAny(oid(first), Exprs.FALSE);
      case "pg_get_userbyid/1" -> userName(oid(first));
      // The catalog holds an expression as its text.
      case "pg_get_expr/2", "pg_get_expr/3" -> scalars.coercions().cast(first, DataType.VARCHAR);
      case "pg_get_viewdef/1", "pg_get_viewdef/2" ->
          casts.lookups().viewDefinition().call(relation(first));
      case "pg_get_constraintdef/1", "pg_get_constraintdef/2" ->
          casts.lookups().constraintDefinition().call(oid(first));
      case "pg_get_indexdef/1" -> casts.lookups().indexDefinition(false).call(oid(first));
      case "pg_get_indexdef/3" -> indexDefinition(oid(first), a.get(1), a.get(2));
      case "to_regclass/1" -> named(first, NamedType.REGCLASS);
      case "to_regtype/1" -> named(first, NamedType.REGTYPE);
      case "to_regnamespace/1" -> named(first, NamedType.REGNAMESPACE);
      case "pg_typeof/1" ->
          new Expr.Literal((long) PgType.of(first.type()).oid(), NamedType.REGTYPE.type());
      case "has_table_privilege/2",
          "has_any_column_privilege/2",
          "has_column_privilege/3",
          "has_schema_privilege/2",
          "has_database_privilege/2" ->
          privilege(name, first, a.get(a.size() - 1));
      case "has_table_privilege/3",
          "has_any_column_privilege/3",
          "has_column_privilege/4",
          "has_schema_privilege/3",
          "has_database_privilege/3" ->
          Nulls.unless(isUser(first), privilege(name, a.get(1), a.get(a.size() - 1)));
      case "pg_has_role/2" -> isUser(first);
      default -> null;
    };
  }

  private Expr oid(Expr value) {
    DataType oid = DataType.BIGINT;
    return withValues.apply(
        scalars
            .coercions()
            .implicit(value, oid)
            .orElseThrow(
                () ->
                    new LaraException(
                        ErrorKind.TYPE_MISMATCH, "an OID must stand here, not " + value.type())));
  }

  private Expr relation(Expr nameOrOid) {
    return nameOrOid.type().kind() == TypeKind.VARCHAR
        ? casts.oidOf(withValues.apply(nameOrOid), NamedType.REGCLASS.type(), true)
        : oid(nameOrOid);
  }

  private Expr named(Expr name, NamedType type) {
    return scalars
        .coercions()
        .cast(casts.oidOf(withValues.apply(name), type.type(), false), type.type());
  }

  private Expr forAny(Expr argument, Expr answer) {
    return Nulls.unless(scalars.call("is not null", argument), answer);
  }

  private Object constant(Expr value, DataType type, Object ifNull, String what) {
    if (withValues.apply(scalars.coercions().cast(value, type)) instanceof Expr.Literal literal) {
      return Objects.requireNonNullElse(literal.value(), ifNull);
    }
    throw new LaraException(ErrorKind.UNSUPPORTED, what + " must be a constant");
  }

  private boolean flag(Expr value, String what) {
    return (Boolean) constant(value, DataType.BOOLEAN, false, what);
  }

  /** The views and the system's tables are found without being on the search path. */
  private Expr currentSchemas(Expr implicit) {
    Stream<String> path = casts.lookups().path.schemas().stream().map(Schema::name);
    Stream<String> all =
        flag(implicit, "the argument of current_schemas")
            ? Stream.concat(Stream.of(SystemTable.PG_CATALOG, Inventory.PUBLIC), path)
            : path;
    return new Expr.Literal(all.distinct().toList(), DataType.array(DataType.VARCHAR));
  }

  private Expr setting(Expr name, Expr mayBeMissing) {
    Expr key = withValues.apply(scalars.coercions().cast(name, DataType.VARCHAR));
    Expr value = casts.lookups().setting().call(key);
    Optional<Object> unknown = Literals.valueOf(key).filter(it -> Literals.isNull(value));
    if (unknown.isPresent() && !flag(mayBeMissing, "the second argument of current_setting")) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME,
          "no setting \""
              + unknown.get()
              + "\""
              + Suggestions.didYouMean(unknown.get().toString(), session().settings().keySet()));
    }
    return value;
  }

  /** A query changes no setting, but asyncpg sets one to the value that it has already. */
  private Expr unchangedSetting(Expr name, Expr wanted) {
    Expr value = withValues.apply(scalars.coercions().cast(wanted, DataType.VARCHAR));
    Expr present = setting(name, Exprs.FALSE);
    // A parameter is NULL while its statement is only being prepared.
    boolean unknown =
        (wanted instanceof Expr.Parameter && Literals.isNull(value))
            || (name instanceof Expr.Parameter && Literals.isNull(present));
    if (!unknown && !(present instanceof Expr.Literal && present.equals(value))) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "set_config cannot change a setting")
          .withHint("use SET");
    }
    return present;
  }

  /** The catalog shows one role, the connection's own. */
  private Expr isUser(Expr user) {
    return scalars.call(
        "=",
        user,
        user.type().kind().isWhole()
            ? Literals.bigint(Inventory.USER_OID)
            : Literals.text(session().user()));
  }

  private Expr userName(Expr oid) {
    return scalars.call(
        "case",
        isUser(oid),
        Literals.text(session().user()),
        scalars.call("||", Literals.text("unknown (OID="), oid, Literals.text(")")));
  }

  /** Column 0 stands for the whole statement. */
  private Expr indexDefinition(Expr index, Expr column, Expr pretty) {
    CatalogLookups lookups = casts.lookups();
    Expr columns =
        scalars
            .coercions()
            .cast(lookups.indexColumns().call(index), DataType.array(DataType.VARCHAR));
    return scalars.call(
        "case",
        scalars.call("=", column, Literals.integer(0)),
        lookups.indexDefinition(flag(pretty, "the third argument of pg_get_indexdef")).call(index),
        scalars.call("[]", columns, column));
  }

  /** Whether the user has any of a list of privileges. Whatever is listed may be read. */
  private Expr privilege(String function, Expr object, Expr privileges) {
    String list = (String) constant(privileges, DataType.VARCHAR, "select", "a privilege");
    List<Expr> tests = new ArrayList<>();
    for (String item : list.toLowerCase(Locale.ROOT).split(",", -1)) {
      String privilege = item.strip().replaceFirst("\\s+with grant option$", "");
      boolean toWrite = TO_WRITE.contains(privilege);
      if (!toWrite && !TO_READ.contains(privilege) && !NEVER_GRANTED.contains(privilege)) {
        throw new LaraException(ErrorKind.BAD_VALUE, "no privilege \"" + item.strip() + "\"");
      } else if (NEVER_GRANTED.contains(privilege) || !privilege.equals(item.strip())) {
        tests.add(Exprs.FALSE);
      } else if (function.equals("has_database_privilege")) {
        tests.add(forAny(object, Literals.bool(!toWrite || session().isAdmin())));
      } else if (function.equals("has_schema_privilege")) {
        boolean byName = object.type().kind() == TypeKind.VARCHAR;
        tests.add(
            casts
                .lookups()
                .mayUseSchema(toWrite, byName)
                .call(byName ? withValues.apply(object) : oid(object)));
      } else {
        tests.add(casts.lookups().mayUse(toWrite).call(relation(object)));
      }
    }
    return Exprs.or(tests);
  }
}
