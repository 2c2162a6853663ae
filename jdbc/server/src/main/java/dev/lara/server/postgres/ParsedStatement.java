package dev.lara.server.postgres;

import dev.lara.adapter.Execution;
import dev.lara.builtin.PgType;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.jdbc.Run;
import dev.lara.plan.Expr;
import dev.lara.session.Prepared;
import dev.lara.session.Result;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** A client's statement, which can be bound to parameters and run any number of times. */
final class ParsedStatement {
  static final String RESULT_CHANGED = "cached plan must not change result type";

  private final Backend backend;
  private final ClientStatement written;
  private final String verb;
  private final List<Integer> declared;

  private EngineText text = new EngineText(ClientStatement.EMPTY, List.of());

  private Optional<Utility> utility = Optional.empty();

  /** The query inside a utility. */
  private Optional<ParsedStatement> inner = Optional.empty();

  private Optional<Prepared> prepared = Optional.empty();
  private List<Parameter> parameters = List.of();

  /** A client reads all later results by the types that it was first told. */
  private Optional<List<PgType>> resultTypes = Optional.empty();

  /** Takes the OIDs that the client has declared for its parameters, with 0 for none. */
  ParsedStatement(Backend backend, ClientStatement written, List<Integer> declared) {
    this.backend = backend;
    this.written = written;
    this.verb = written.verb();
    this.declared = declared;
  }

  /** Finds out whose statement it is. */
  void read() {
    checkAllowed();
    utility = Utilities.read(written, backend);
    inner =
        utility.flatMap(Utility::query).map(query -> new ParsedStatement(backend, query, declared));
    Optional<ClientStatement> query = inner.map(each -> each.written);
    text =
        new EngineText(utility.isEmpty() ? written : query.orElse(ClientStatement.EMPTY), declared);
    inner.ifPresent(each -> each.text = text);
  }

  private void checkAllowed() {
    if (!Set.of("", "commit", "end", "rollback", "abort").contains(verb)) {
      backend.transaction().checkNotAborted();
    }
  }

  /** Plans it, and gives each parameter a type. */
  void prepare() {
    if (inner.isPresent()) {
      inner.get().prepare();
      parameters = inner.get().parameters;
      return;
    } else if (!text.text().isEmpty()) {
      try {
        prepared = Optional.of(backend.session().prepare(text.text()));
      } catch (LaraException e) {
        backend.session().logFailure(text.text(), e.kind());
        throw e;
      }
    }
    List<Optional<DataType>> places =
        prepared.map(known -> known.signature().parameters()).orElse(List.of());
    Map<Integer, DataType> inferred = new HashMap<>(text.namedCasts());
    for (int i = 0; i < Math.min(places.size(), text.sources().size()); i++) {
      int source = text.sources().get(i);
      places.get(i).ifPresent(type -> inferred.putIfAbsent(source, type));
    }
    parameters =
        IntStream.range(0, Math.max(declared.size(), text.parameterCount()))
            .mapToObj(
                i ->
                    Parameter.of(
                        i < declared.size() ? declared.get(i) : 0,
                        inferred.getOrDefault(i, DataType.VARCHAR)))
            .toList();
  }

  boolean isBatchable() {
    return verb.equals("insert")
        && prepared.filter(known -> known.signature().batchable()).isPresent();
  }

  boolean onlyReads() {
    return Set.of("select", "show", "describe", "desc", "fetch").contains(verb);
  }

  boolean isEmpty() {
    return written.tokens().isEmpty();
  }

  /** The engine's parameters for the client's values. */
  List<Expr.Literal> bind(List<Optional<byte[]>> values, List<Format> givenFormats) {
    checkAllowed();
    if (values.size() != parameters.size()) {
      throw Errors.badValue(
          Errors.PROTOCOL_VIOLATION,
          "the statement has " + parameters.size() + " parameters, but was given " + values.size());
    }
    List<Format> formats = Format.forEach(givenFormats, values.size());
    List<Expr.Literal> literals = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      try {
        literals.add(
            parameters.get(i).read(values.get(i), formats.get(i), backend.session().timeZone()));
      } catch (LaraException e) {
        throw backend.session().fitForUser(e).withDetail("In the parameter $" + (i + 1));
      }
    }
    return text.sources().stream().map(literals::get).toList();
  }

  /** Answers Describe: the types of the parameters, and then those of the result. */
  void describe() {
    Optional<Header> header =
        header(
            text.sources().stream().map(source -> parameters.get(source).withoutValue()).toList());
    if (header.isEmpty() && verb.equals("select")) {
      throw Errors.of(
              ErrorKind.TYPE_MISMATCH,
              "42P18",
              "the types of the result are not known until the statement runs")
          .withHint("cast the parameters, as in $1::integer");
    }
    header.ifPresent(this::checkResultTypes);
    backend
        .out()
        .send(
            't',
            body -> {
              body.int16(parameters.size());
              parameters.forEach(parameter -> body.int32(parameter.oid()));
            });
    RowWriter.describe(header, List.of(), backend.out());
  }

  /** The header of its result, as far as that is known without running it. */
  Optional<Header> header(List<Expr.Literal> values) {
    if (utility.isPresent()) {
      return utility.get().header();
    }
    return isBatchable() ? Optional.empty() : prepared.flatMap(known -> known.header(values));
  }

  void checkResultTypes(Header header) {
    List<PgType> types = header.types().stream().map(RowWriter::typeOf).toList();
    if (utility.isEmpty() && !resultTypes.orElse(types).equals(types)) {
      throw Errors.unsupported(RESULT_CHANGED).withHint("prepare the statement again");
    }
    resultTypes = Optional.of(types);
  }

  /** Runs it, and gives one outcome for each output. They last until the run is closed. */
  List<Utility.Outcome> execute(List<Expr.Literal> values, Run run) {
    checkAllowed();
    if (utility.isPresent()) {
      return List.of(
          utility.get().run(() -> new Portal(backend, inner.orElseThrow(), values, List.of())));
    }
    return results(values, run).stream()
        .map(
            result ->
                result instanceof Result.Rows rows
                    ? new Utility.Outcome(Optional.of(rows.shipment()), written::tag)
                    : Utility.Outcome.of(written.tag(((Result.Count) result).rows())))
        .toList();
  }

  private List<Result> results(List<Expr.Literal> values, Run run) {
    List<Result> results =
        run.call(
            execution ->
                prepared.isPresent()
                    ? prepared.get().execute(values, execution)
                    : backend.session().execute(text.text(), Position.START, execution));
    return results.stream()
        .map(
            result ->
                result instanceof Result.Rows rows
                    ? new Result.Rows(
                        new Shipment.Streamed(
                            rows.shipment().header(), () -> run.open(rows.shipment())))
                    : result)
        .toList();
  }

  List<Long> executeBatch(List<List<Expr.Literal>> runs, Execution execution) {
    return prepared.orElseThrow().executeBatch(runs, execution);
  }

  /** The character of the client's text that an error points at, or 0 if there is none. */
  int positionOf(LaraException error) {
    boolean asWritten =
        inner
            .map(query -> query.written.message().equals(written.message()))
            .orElse(utility.isEmpty());
    return asWritten ? error.position().map(text::characterAt).orElse(0) : 0;
  }

  void close() {
    prepared.ifPresent(Prepared::close);
    inner.ifPresent(ParsedStatement::close);
  }
}
