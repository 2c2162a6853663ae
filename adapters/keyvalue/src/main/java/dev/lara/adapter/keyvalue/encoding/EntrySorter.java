package dev.lara.adapter.keyvalue.encoding;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Sorts any number of entries by key in bounded memory, by merging sorted runs kept in files. */
public final class EntrySorter implements AutoCloseable {
  private static final long RUN_BYTES = 16 << 20;
  private static final int ENTRY_OVERHEAD_BYTES = 64;
  private static final int FILE_BUFFER_BYTES = 32 << 10;

  /** Sorted entries, which end with null. */
  public interface Source {
    @Nullable Entry next() throws IOException;
  }

  /** Names the files of the runs. Whoever gives them removes them. */
  public interface Scratch {
    Path newFile() throws IOException;
  }

  private record Run(Path file, int entries) {}

  private record Head(Entry entry, Source rest) {}

  private final Scratch scratch;
  private final List<Entry> held = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();
  private final List<InputStream> opened = new ArrayList<>();
  private long heldBytes;
  private long bytes;

  public EntrySorter(Scratch scratch) {
    this.scratch = scratch;
  }

  public void add(List<Entry> entries) throws IOException {
    for (Entry entry : entries) {
      int size = entry.key().length + entry.value().length;
      held.add(entry);
      bytes += size;
      heldBytes += size + ENTRY_OVERHEAD_BYTES;
    }
    if (heldBytes >= RUN_BYTES) {
      spill();
    }
  }

  /** The size of all keys and values so far. */
  public long bytes() {
    return bytes;
  }

  /** The entries so far, from the first. They can be read more than once. */
  public Source sorted() throws IOException {
    held.sort(Entry.BY_KEY);
    Iterator<Entry> inMemory = held.iterator();
    PriorityQueue<Head> heads =
        new PriorityQueue<>(Comparator.comparing(Head::entry, Entry.BY_KEY));
    advance(() -> inMemory.hasNext() ? inMemory.next() : null, heads);
    for (Run run : runs) {
      advance(read(run), heads);
    }
    return () -> {
      Head least = heads.poll();
      if (least == null) {
        return null;
      }
      advance(least.rest(), heads);
      return least.entry();
    };
  }

  private static void advance(Source source, PriorityQueue<Head> heads) throws IOException {
    Entry entry = source.next();
    if (entry != null) {
      heads.add(new Head(entry, source));
    }
  }

  private void spill() throws IOException {
    held.sort(Entry.BY_KEY);
    Run run = new Run(scratch.newFile(), held.size());
    try (DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(Files.newOutputStream(run.file()), FILE_BUFFER_BYTES))) {
      for (Entry entry : held) {
        out.writeLong((long) entry.key().length << Integer.SIZE | entry.value().length);
        out.write(entry.key());
        out.write(entry.value());
      }
    }
    runs.add(run);
    held.clear();
    heldBytes = 0;
  }

  private Source read(Run run) throws IOException {
    DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(Files.newInputStream(run.file()), FILE_BUFFER_BYTES));
    opened.add(in);
    return new Source() {
      private int left = run.entries();

      @Override
      public @Nullable Entry next() throws IOException {
        if (left-- <= 0) {
          return null;
        }
        long lengths = in.readLong();
        Entry entry =
            new Entry(new byte[(int) (lengths >>> Integer.SIZE)], new byte[(int) lengths]);
        in.readFully(entry.key());
        in.readFully(entry.value());
        return entry;
      }
    };
  }

  @Override
  public void close() throws IOException {
    for (InputStream in : opened) {
      in.close();
    }
  }
}
