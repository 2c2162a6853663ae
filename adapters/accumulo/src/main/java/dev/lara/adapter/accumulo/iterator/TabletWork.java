package dev.lara.adapter.accumulo.iterator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.accumulo.layout.ForeignLayout;
import dev.lara.adapter.accumulo.layout.Layout;
import dev.lara.adapter.accumulo.layout.OwnLayout;
import dev.lara.adapter.accumulo.layout.ValueEncoding;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.scan.Fold;
import dev.lara.adapter.keyvalue.scan.Operand;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchCodec;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.accumulo.core.client.IteratorSetting;
import org.jspecify.annotations.Nullable;

/**
 * What is done with a tablet's cells: some rows and columns are kept, and perhaps folded into
 * partial rows. This is what Lara tells its iterator.
 *
 * @param request has no key sets and no limit
 * @param aggregate reads the request's columns
 */
public record TabletWork(ScanRequest request, Layout layout, Optional<Fold> aggregate) {
  private static final String DOMAIN = "domain.";
  private static final String CALL = "call.";
  private static final String OWN = "own";
  private static final String COMBINED = "combined";

  /** Those of the rows that it gives. */
  public List<DataType> types() {
    return aggregate.map(Fold::partialTypes).orElseGet(request::types);
  }

  public IteratorSetting toSetting() {
    IteratorSetting setting = new IteratorSetting(1, ScanIteratorV1.class);
    Table table = request.table();
    setting.addOption("store", table.store());
    setting.addOption("table", table.name().toString());
    setting.addOption(
        "header", new String(new TableDescriptor(0, layout.header()).toJson(), UTF_8));
    setting.addOption(
        "layout",
        layout instanceof ForeignLayout foreign
            ? foreign.valueEncoding().name()
            : layout.encoding().isPresent() ? COMBINED : OWN);
    setting.addOption("columns", list(request.columns().stream()));
    request
        .domains()
        .forEach(
            (column, domain) ->
                setting.addOption(
                    DOMAIN + column, format(domain, table.header().types().get(column))));
    aggregate.ifPresent(
        fold -> {
          setting.addOption("keys", list(fold.keys().stream().map(Expr.Ref::index)));
          for (int i = 0; i < fold.calls().size(); i++) {
            setting.addOption(CALL + i, callText(fold.calls().get(i)));
          }
        });
    return setting;
  }

  static TabletWork of(Map<String, String> options) {
    Function<String, String> option = name -> requireNonNull(options.get(name), name);
    Table table =
        TableDescriptor.read(
            option.apply("store"),
            TableName.of(option.apply("table")),
            option.apply("header").getBytes(UTF_8));
    String kind = option.apply("layout");
    Layout layout =
        kind.equals(OWN) || kind.equals(COMBINED)
            ? new OwnLayout(table.header(), kind.equals(COMBINED))
            : new ForeignLayout(table.header(), ValueEncoding.valueOf(kind));
    Map<Integer, Domain> domains = new TreeMap<>();
    for (int column = 0; column < table.header().columns().size(); column++) {
      if (options.containsKey(DOMAIN + column)) {
        domains.put(
            column, domain(option.apply(DOMAIN + column), table.header().types().get(column)));
      }
    }
    ScanRequest request =
        new ScanRequest(
            table, parse(option.apply("columns")), domains, List.of(), Plan.Sort.NO_LIMIT);
    List<Fold.Call> calls = new ArrayList<>();
    while (options.containsKey(CALL + calls.size())) {
      calls.add(call(option.apply(CALL + calls.size()), request));
    }
    return new TabletWork(
        request,
        layout,
        Optional.ofNullable(options.get("keys"))
            .map(
                keys ->
                    new Fold(
                        parse(keys).stream()
                            .map(key -> new Expr.Ref(key, request.types().get(key)))
                            .toList(),
                        calls)));
  }

  private String callText(Fold.Call call) {
    Operand operand = call.operand();
    List<List<@Nullable Object>> constants =
        List.of(Arrays.asList(operand.inside(), operand.outside()));
    return Stream.of(
            call.function(),
            call.type(),
            operand.column(),
            operand.type(),
            format(operand.domain(), typeOf(operand.column(), request)),
            encode(List.of(operand.type(), operand.type()), constants))
        .map(String::valueOf)
        .collect(joining(";"));
  }

  private static Fold.Call call(String text, ScanRequest request) {
    String[] parts = text.split(";", -1);
    int column = Integer.parseInt(parts[2]);
    DataType type = DataType.parse(parts[3]).orElseThrow();
    List<@Nullable Object> constants = decode(parts[5], List.of(type, type)).row(0);
    return new Fold.Call(
        AggregateFunction.valueOf(parts[0]),
        new Operand(
            column,
            domain(parts[4], typeOf(column, request)),
            constants.get(0),
            constants.get(1),
            type),
        DataType.parse(parts[1]).orElseThrow());
  }

  private static DataType typeOf(int column, ScanRequest request) {
    return column < 0 ? DataType.BOOLEAN : request.types().get(column);
  }

  private static String format(Domain domain, DataType type) {
    List<List<@Nullable Object>> bounds = new ArrayList<>();
    domain
        .ranges()
        .forEach(
            range ->
                bounds.add(
                    Arrays.asList(
                        range.low(), range.lowIncluded(), range.high(), range.highIncluded())));
    return encode(List.of(type, DataType.BOOLEAN, type, DataType.BOOLEAN), bounds);
  }

  private static Domain domain(String text, DataType type) {
    Batch bounds = decode(text, List.of(type, DataType.BOOLEAN, type, DataType.BOOLEAN));
    return new Domain(
        IntStream.range(0, bounds.rows())
            .mapToObj(bounds::row)
            .map(
                row ->
                    new Range(
                        row.get(0),
                        Boolean.TRUE.equals(row.get(1)),
                        row.get(2),
                        Boolean.TRUE.equals(row.get(3))))
            .toList());
  }

  private static String encode(List<DataType> types, List<List<@Nullable Object>> rows) {
    return Base64.getEncoder().encodeToString(BatchCodec.encode(Batch.of(types, rows)));
  }

  private static Batch decode(String text, List<DataType> types) {
    return BatchCodec.decode(Base64.getDecoder().decode(text), types);
  }

  /** An option cannot be empty, so a list has brackets. */
  private static String list(Stream<Integer> numbers) {
    return numbers.toList().toString();
  }

  private static List<Integer> parse(String numbers) {
    return Pattern.compile("\\d+")
        .matcher(numbers)
        .results()
        .map(number -> Integer.valueOf(number.group()))
        .toList();
  }
}
