package dev.lara.adapter.accumulo.iterator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.accumulo.layout.ForeignLayout;
import dev.lara.adapter.accumulo.layout.Layout;
import dev.lara.adapter.accumulo.layout.OwnLayout;
import dev.lara.adapter.accumulo.layout.ValueEncoding;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.scan.Groups;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchCodec;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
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

/**
 * What is done with a tablet's cells: some rows and columns are kept, and perhaps folded into
 * partial rows. This is what Lara tells its iterator.
 *
 * @param request has no key sets and no limit
 * @param aggregate reads the request's columns. Its own input is not looked at
 */
public record TabletWork(ScanRequest request, Layout layout, Optional<Plan.Aggregate> aggregate) {
  private static final String DOMAIN = "domain.";
  private static final String CALL = "call.";
  private static final String OWN = "own";
  private static final String COMBINED = "combined";

  /** Those of the rows that it gives. */
  public List<DataType> types() {
    return aggregate.map(Groups::partialTypes).orElseGet(request::types);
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
    setting.addOption("columns", format(request.columns().stream()));
    request
        .domains()
        .forEach(
            (column, domain) -> {
              BatchBuilder bounds = new BatchBuilder(boundTypes(table, column));
              domain
                  .ranges()
                  .forEach(
                      range ->
                          bounds.addRow(
                              Arrays.asList(
                                  range.low(),
                                  range.lowIncluded(),
                                  range.high(),
                                  range.highIncluded())));
              setting.addOption(
                  DOMAIN + column,
                  Base64.getEncoder().encodeToString(BatchCodec.encode(bounds.build())));
            });
    aggregate.ifPresent(
        fold -> {
          setting.addOption(
              "keys", format(fold.keys().stream().map(key -> ((Expr.Ref) key).index())));
          for (int i = 0; i < fold.calls().size(); i++) {
            Aggregation call = fold.calls().get(i);
            setting.addOption(
                CALL + i,
                call.function()
                    + ";"
                    + Exprs.columns(call.arguments()).nextSetBit(0)
                    + ";"
                    + call.type());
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
            column,
            domain(
                BatchCodec.decode(
                    Base64.getDecoder().decode(option.apply(DOMAIN + column)),
                    boundTypes(table, column))));
      }
    }
    ScanRequest request =
        new ScanRequest(
            table, parse(option.apply("columns")), domains, List.of(), Plan.Sort.NO_LIMIT);
    List<Expr> columns = Exprs.refs(request.types());
    List<Aggregation> calls = new ArrayList<>();
    while (options.containsKey(CALL + calls.size())) {
      String[] call = option.apply(CALL + calls.size()).split(";", -1);
      int argument = Integer.parseInt(call[1]);
      calls.add(
          Aggregation.of(
              AggregateFunction.valueOf(call[0]),
              DataType.parse(call[2]).orElseThrow(),
              argument < 0 ? new Expr[0] : new Expr[] {columns.get(argument)}));
    }
    return new TabletWork(
        request,
        layout,
        Optional.ofNullable(options.get("keys"))
            .map(
                keys ->
                    new Plan.Aggregate(
                        new Plan.Scan(table, request.columns()),
                        parse(keys).stream().map(columns::get).toList(),
                        calls)));
  }

  private static List<DataType> boundTypes(Table table, int column) {
    DataType type = table.header().types().get(column);
    return List.of(type, DataType.BOOLEAN, type, DataType.BOOLEAN);
  }

  private static Domain domain(Batch bounds) {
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

  /** An option cannot be empty, so a list has brackets. */
  private static String format(Stream<Integer> numbers) {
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
