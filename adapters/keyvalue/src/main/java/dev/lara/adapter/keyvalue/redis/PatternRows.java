package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.GET;
import static redis.clients.jedis.Protocol.Command.HGETALL;
import static redis.clients.jedis.Protocol.Command.HLEN;
import static redis.clients.jedis.Protocol.Command.HMGET;
import static redis.clients.jedis.Protocol.Command.SISMEMBER;
import static redis.clients.jedis.Protocol.Command.SSCAN;
import static redis.clients.jedis.Protocol.Command.TYPE;
import static redis.clients.jedis.Protocol.Command.ZSCAN;
import static redis.clients.jedis.Protocol.Command.ZSCORE;

import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.Entry;
import dev.lara.adapter.keyvalue.foreign.ForeignRows;
import dev.lara.adapter.keyvalue.foreign.ForeignTable;
import dev.lara.adapter.keyvalue.foreign.ForeignValues;
import dev.lara.adapter.keyvalue.foreign.Layout;
import dev.lara.adapter.keyvalue.scan.KeyValueQuery;
import dev.lara.adapter.keyvalue.scan.PageSize;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.adapter.keyvalue.scan.SortedKeys;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table over another program's keys. A key that has vanished since it was listed, or holds
 * another type, gives no row.
 */
final class PatternRows implements BatchStream {
  private static final int KEYS_PER_PAGE = 1000;

  /** So few that the first pages of a whole page of sets fit in memory. */
  private static final int FIRST_MEMBERS = 32;

  /** A set whose members are being read. */
  private static final class OpenSet {
    final byte[] key;
    final Cursor cursor = new Cursor();
    final SeenKeys seen = new SeenKeys();

    OpenSet(byte[] key) {
      this.key = key;
    }
  }

  private final RedisSession session;
  private final Table table;
  private final ForeignTable foreign;
  private final Predicate<byte[]> isLaras;
  private final ForeignRows rows;
  private final Deque<OpenSet> openSets = new ArrayDeque<>();
  private final Iterator<List<byte[]>> keyPages;
  private final Iterator<List<Entry>> memberPages;
  private final boolean readsToTheEnd;
  private final Deque<byte[]> listedKeys = new ArrayDeque<>();
  private final PageSize keysAtOnce = new PageSize(KEYS_PER_PAGE);
  private final PageSize membersAtOnce = new PageSize(KEYS_PER_PAGE);

  /** One thread for all pages, which ends by itself a second after the last. */
  private final Executor fetcher =
      new ThreadPoolExecutor(
          0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), PatternRows::newThread);

  private List<Runnable> decoding = List.of();
  private @Nullable CompletableFuture<List<Runnable>> ahead;

  PatternRows(RedisSession session, RedisKeys own, ForeignTable foreign, Selection selection) {
    this.session = session;
    this.table = selection.request().table();
    this.foreign = foreign;
    this.isLaras = own.owned();
    this.readsToTheEnd = selection.request().limit() == Plan.Sort.NO_LIMIT;
    this.rows = new ForeignRows(selection, foreign);
    int pageKeys = Math.min(KEYS_PER_PAGE, selection.pageRows());
    // How many keys a scan would pass is not known, so keys that were sent are always looked up.
    Selection.Prefixes prefixes =
        selection.prefixes(table.header().keyPositions(), Double.POSITIVE_INFINITY);
    int patternWidth = foreign.pattern().columns().size();
    if (prefixes.width() > patternWidth) {
      memberPages = pages(members(prefixes.tuples()), pageKeys);
      keyPages = Collections.emptyIterator();
    } else {
      memberPages = Collections.emptyIterator();
      keyPages =
          prefixes.width() == patternWidth
              ? pages(SortedKeys.of(prefixes.tuples().map(foreign.pattern()::format)), pageKeys)
              : new KeyScan(session, table.store(), foreign.pattern().glob(), pageKeys);
    }
  }

  static String describe(ForeignTable foreign, ScanRequest request) {
    List<Integer> key = request.table().header().keyPositions();
    int width = Selection.listedWidth(request, key);
    boolean byMember = width > foreign.pattern().columns().size();
    String command =
        switch (foreign.layout()) {
          case HASH -> "HMGET";
          case STRING, JSON -> "GET";
          case SET -> byMember ? "SISMEMBER" : "SSCAN";
          case ZSET -> byMember ? "ZSCORE" : "ZSCAN";
        };
    return width >= foreign.pattern().columns().size()
        ? KeyValueQuery.describe(
            "LOOK UP " + foreign.pattern() + " (" + command + ")", key.subList(0, width), request)
        : KeyValueQuery.describe(
            "SCAN MATCH "
                + new String(foreign.pattern().glob(), StandardCharsets.UTF_8)
                + " ("
                + command
                + ")",
            List.of(),
            request);
  }

  /** Each set's key with a member to look for in it, without repeats. */
  private List<Entry> members(Stream<List<Object>> tuples) {
    int last = foreign.pattern().columns().size();
    Set<Entry> members =
        new TreeSet<>(Entry.BY_KEY.thenComparing(Entry::value, Arrays::compareUnsigned));
    tuples.forEach(
        tuple ->
            members.add(
                new Entry(
                    foreign.pattern().format(tuple.subList(0, last)),
                    ForeignValues.toBytes(tuple.get(last)))));
    return List.copyOf(members);
  }

  private static <T> Iterator<List<T>> pages(List<T> all, int size) {
    return IntStream.range(0, (all.size() + size - 1) / size)
        .mapToObj(page -> all.subList(page * size, Math.min(all.size(), (page + 1) * size)))
        .iterator();
  }

  /** Without a limit, the server is asked for the next page while this one is decoded. */
  @Override
  public @Nullable Batch next() {
    List<Runnable> page;
    if (ahead != null) {
      page = await(ahead);
      ahead = null;
    } else if (hasMorePages()) {
      page = fetchPage();
    } else {
      return null;
    }
    if (readsToTheEnd && hasMorePages()) {
      ahead = CompletableFuture.supplyAsync(this::fetchPage, fetcher);
    }
    page.forEach(Runnable::run);
    return rows.builder().build();
  }

  private static Thread newThread(Runnable task) {
    Thread thread = new Thread(task, "lara-redis");
    thread.setDaemon(true);
    return thread;
  }

  private static List<Runnable> await(CompletableFuture<List<Runnable>> page) {
    try {
      return page.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException fault ? fault : e;
    }
  }

  private boolean hasMorePages() {
    return !openSets.isEmpty()
        || memberPages.hasNext()
        || !listedKeys.isEmpty()
        || keyPages.hasNext();
  }

  /** Talks to the server, and leaves the decoding of each row as a step for later. */
  private List<Runnable> fetchPage() {
    decoding = new ArrayList<>();
    if (!openSets.isEmpty()) {
      readSets(List.of(openSets.removeFirst()), membersAtOnce.get());
    } else if (memberPages.hasNext()) {
      readMembers(memberPages.next());
    } else {
      List<byte[]> keys = nextKeys();
      switch (foreign.layout()) {
        case HASH -> readHashes(keys);
        case STRING, JSON -> readStrings(keys);
        case SET, ZSET ->
            readSets(
                keys.stream().map(OpenSet::new).toList(),
                Math.min(FIRST_MEMBERS, membersAtOnce.get()));
      }
    }
    return decoding;
  }

  private List<byte[]> nextKeys() {
    if (listedKeys.isEmpty()) {
      keyPages.next().stream()
          .filter(key -> !isLaras.test(key) && foreign.pattern().matches(key))
          .forEach(listedKeys::add);
    }
    return Stream.generate(listedKeys::remove)
        .limit(Math.min(listedKeys.size(), keysAtOnce.get()))
        .toList();
  }

  private void addFields(byte[] key, IntFunction<byte @Nullable []> values) {
    decoding.add(() -> rows.addFields(key, values));
  }

  private void readHashes(List<byte[]> keys) {
    List<String> fields = rows.fields();
    List<byte[]> unsure = new ArrayList<>();
    forEach(
        keys,
        Command.forKeys(fields.isEmpty() ? HLEN : HMGET, fields),
        (key, reply) -> {
          if (fields.isEmpty()) {
            if (reply.number() > 0) {
              addFields(key, field -> null);
            }
          } else if (reply.holdsAny()) {
            addFields(key, reply::bytesAt);
          } else {
            unsure.add(key);
          }
        });
    // HMGET answers alike for a hash without these fields and for no hash at all.
    forEach(
        unsure, key -> Command.of(HGETALL, key), (key, reply) -> addWholeHash(key, reply.items()));
  }

  private void addWholeHash(byte[] key, List<Reply> items) {
    Map<String, byte[]> values = new HashMap<>();
    for (int i = 0; i < items.size(); i += 2) {
      values.put(items.get(i).text(), items.get(i + 1).bytes());
    }
    if (!values.isEmpty()) {
      addFields(key, field -> values.get(rows.fields().get(field)));
    }
  }

  private void readStrings(List<byte[]> keys) {
    List<byte[]> otherTypes =
        forEach(
            keys,
            Command.forKeys(GET, List.of()),
            (key, reply) -> decoding.add(() -> rows.addValue(key, reply.bytes())));
    if (foreign.layout() == Layout.JSON) {
      forEach(
          otherTypes,
          key -> Command.of(TYPE, key),
          (key, type) -> refuseModuleDocument(type.text()));
    }
  }

  /** Skipping these as keys of another type would make a full table look empty. */
  private void refuseModuleDocument(String type) {
    if (type.equals("ReJSON-RL")) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "table "
              + table
              + " has documents of the RedisJSON module, and the json layout reads only strings");
    }
  }

  private void readSets(List<OpenSet> sets, int count) {
    boolean scored = foreign.layout() == Layout.ZSET;
    forEach(
        sets,
        set -> Command.of(scored ? ZSCAN : SSCAN, set.key, set.cursor.position(), "COUNT", count),
        (set, reply) -> {
          List<Reply> page = set.cursor.advance(reply);
          membersAtOnce.note(page, Reply::length);
          for (int i = 0; i < page.size(); i += scored ? 2 : 1) {
            if (set.seen.add(page.get(i).bytes())) {
              addMember(set.key, page.get(i).bytes(), scored ? page.get(i + 1).bytes() : null);
            }
          }
          if (!set.cursor.hasEnded()) {
            openSets.addFirst(set);
          }
        });
  }

  private void readMembers(List<Entry> members) {
    boolean scored = foreign.layout() == Layout.ZSET;
    forEach(
        members,
        member -> Command.of(scored ? ZSCORE : SISMEMBER, member.key(), (Object) member.value()),
        (member, reply) -> {
          if (scored || reply.number() == 1) {
            addMember(member.key(), member.value(), scored ? reply.bytes() : null);
          }
        });
  }

  private void addMember(byte[] key, byte[] member, byte @Nullable [] score) {
    addFields(
        key,
        field -> {
          String name = rows.fields().get(field);
          return score == null || name.equals(foreign.others().get(0))
              ? member
              : Scores.respell(
                  score, table.header().columns().get(table.header().indexOf(name)).type());
        });
  }

  /**
   * Pipelines a command for each item, reads the replies that hold something, and returns the items
   * of another type.
   */
  private <T> List<T> forEach(
      List<T> items, Function<T, Command> command, BiConsumer<T, Reply> reader) {
    List<Reply> replies = session.run(items.stream().map(command).toList());
    if (!replies.isEmpty()) {
      keysAtOnce.note(replies, Reply::length);
    }
    List<T> otherTypes = new ArrayList<>();
    for (int i = 0; i < items.size(); i++) {
      if (replies.get(i).isWrongType()) {
        otherTypes.add(items.get(i));
      } else if (!replies.get(i).isNil()) {
        reader.accept(items.get(i), replies.get(i));
      }
    }
    return otherTypes;
  }

  @Override
  public void close() {
    session.close();
  }
}
