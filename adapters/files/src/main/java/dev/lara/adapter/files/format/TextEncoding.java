package dev.lara.adapter.files.format;

import dev.lara.error.LaraException;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * How a text file's bytes stand for characters. This is the one place that decodes input.
 *
 * @param marked whether a new file starts with a byte-order mark
 * @param provisional whether the file starts with so much ASCII that its charset is still open
 */
public record TextEncoding(Charset charset, boolean marked, boolean provisional) {
  /** The most characters in one value. Only an unclosed quote comes near it. */
  public static final int LONGEST_VALUE =
      (int) Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16);

  private static final char BYTE_ORDER_MARK = '\uFEFF';
  private static final char UNDECODABLE = '\uFFFD';
  private static final TextEncoding UTF_8 = new TextEncoding(StandardCharsets.UTF_8, false);
  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** How many bytes decide the charset, from the first one that is not ASCII. */
  private static final int INSPECTED_BYTES = 1 << 20;

  /**
   * What other encodings look like when they are read as Windows-1252: signs that western text
   * hardly uses, runs of accented letters, signs inside words, and the byte pairs of UTF-8.
   */
  private static final Pattern NOT_WESTERN =
      Pattern.compile(
          "[\uFFFDðþýÐÞÝŸ¤¦¨¬¯¸ƒˆ˜†‡]|[À-ÿ]{3}|[^\\x00-\\x7F\u00A0]{4}"
              + "|(?<![A-Za-z])[À-ÿ]{2}(?![A-Za-z])|\\p{L}[£¥¹³¼½¾¿¡±¶§÷]\\p{L}|[£¥³¾][a-zà-ÿ]"
              + "|[Â-Ð][\u00A1-\u00AA¬-º¼-¿€‚„‰Š‹ŒŽ‘“•š›œž]|Ã[«»]|â€");

  public TextEncoding(Charset charset, boolean marked) {
    this(charset, marked, false);
  }

  static Optional<TextEncoding> named(String name) {
    if (name.matches("(?i)utf-?8-(bom|sig)")) {
      return Optional.of(new TextEncoding(StandardCharsets.UTF_8, true));
    }
    try {
      Charset charset = Charset.forName(name);
      return charset.equals(StandardCharsets.UTF_16)
          ? Optional.of(new TextEncoding(StandardCharsets.UTF_16LE, true))
          : Optional.of(new TextEncoding(charset, false)).filter(unused -> charset.canEncode());
    } catch (IllegalArgumentException unknown) {
      return Optional.empty();
    }
  }

  /** The encoding of a new file. */
  public static TextEncoding forWriting(FileOptions options) {
    return options.text(Setting.ENCODING).flatMap(TextEncoding::named).orElse(UTF_8);
  }

  /** Goes by a byte-order mark, then by the catalog, then by what the bytes can be. */
  public static TextEncoding detect(Source source) throws IOException {
    if (source.intact().isPresent()) {
      return forWriting(source.options());
    }
    Compression.probe(source);
    Optional<Charset> marked = byFirstBytes(source);
    if (marked.isPresent()) {
      return new TextEncoding(marked.get(), false);
    }
    if (source.options().text(Setting.ENCODING).isPresent()) {
      return forWriting(source.options());
    }
    try (InputStream bytes = Compression.open(source)) {
      byte[] start = bytes.readNBytes(INSPECTED_BYTES);
      if (start.length == INSPECTED_BYTES && AsciiReader.isAscii(start, start.length)) {
        return new TextEncoding(StandardCharsets.UTF_8, false, true);
      }
    }
    return byContents(source);
  }

  /** Reads up to the first byte that is not ASCII, and some way beyond it. */
  private static TextEncoding byContents(Source source) throws IOException {
    byte[] sample;
    try (InputStream bytes = Compression.open(source)) {
      do {
        sample = bytes.readNBytes(INSPECTED_BYTES);
      } while (sample.length > 0 && AsciiReader.isAscii(sample, sample.length));
      byte[] more = bytes.readNBytes(INSPECTED_BYTES);
      sample = ByteBuffer.allocate(sample.length + more.length).put(sample).put(more).array();
    }
    boolean whole = sample.length < 2 * INSPECTED_BYTES;
    if (!StandardCharsets.UTF_8
        .newDecoder()
        .decode(ByteBuffer.wrap(sample), CharBuffer.allocate(sample.length), whole)
        .isError()) {
      return UTF_8;
    } else if (!NOT_WESTERN.matcher(new String(sample, WESTERN)).find()) {
      return new TextEncoding(WESTERN, false);
    }
    throw UTF_8.undecodable(source);
  }

  private static Optional<Charset> byFirstBytes(Source source) throws IOException {
    String start;
    try (InputStream bytes = Compression.open(source)) {
      start = HexFormat.of().formatHex(bytes.readNBytes(4));
    }
    if (start.matches("504b0304|d0cf11e0|1f8b08..|28b52ffd")) {
      throw source.fault("it is a workbook or an archive, not text; give it the right ending");
    }
    // Without a mark, UTF-16 still shows in the zero byte of every Latin letter.
    return Stream.of(
            Map.entry("efbbbf.*", "UTF-8"),
            Map.entry("fffe0000", "UTF-32LE"),
            Map.entry("0000feff", "UTF-32BE"),
            Map.entry("fffe.*|([2-7].00){2}", "UTF-16LE"),
            Map.entry("feff.*|(00[2-7].){2}", "UTF-16BE"))
        .filter(signature -> start.matches(signature.getKey()))
        .findFirst()
        .map(signature -> Charset.forName(signature.getValue()));
  }

  private long firstUndecodableLine(Source source) throws IOException {
    try (Reader text =
        new BufferedReader(new InputStreamReader(Compression.open(source), charset))) {
      long line = 1;
      int previous = 0;
      for (int c = text.read(); c >= 0 && c != UNDECODABLE; previous = c, c = text.read()) {
        line += c == '\r' || (c == '\n' && previous != '\r') ? 1 : 0;
      }
      return line;
    }
  }

  private LaraException undecodable(Source source) throws IOException {
    long line = firstUndecodableLine(source);
    return source
        .fault(line, "the text is not " + charset.name() + ", and its encoding is not known")
        .withHint(source.set(Setting.ENCODING) + ", for example to windows-1250 or shift_jis");
  }

  /** The file's text without a byte-order mark. Bytes that stand for nothing are BAD_VALUE. */
  public Reader read(Source source) throws IOException {
    Reader strict =
        provisional
            ? new AsciiReader(Compression.open(source), () -> byContents(source).charset)
            : new InputStreamReader(Compression.open(source), charset.newDecoder());
    return new FilterReader(strict) {
      private boolean started;

      @Override
      public int read(char[] buffer, int offset, int length) throws IOException {
        try {
          int count = strict.read(buffer, offset, length);
          boolean skipsMark = !started && count > 0 && buffer[offset] == BYTE_ORDER_MARK;
          started = true;
          if (!skipsMark) {
            return count;
          }
          System.arraycopy(buffer, offset + 1, buffer, offset, count - 1);
          return count > 1 ? count - 1 : read(buffer, offset, length);
        } catch (CharacterCodingException e) {
          throw undecodable(source);
        }
      }
    };
  }

  /** Starts a new file. A character that the encoding lacks fails the write. */
  public Writer create(Path path) throws IOException {
    Writer text = Files.newBufferedWriter(path, charset);
    if (marked) {
      text.write(BYTE_ORDER_MARK);
    }
    return text;
  }

  /** Copies a file and goes on writing the copy, on a new line. */
  public Writer extend(Source source, Path copy) throws IOException {
    if (Compression.of(source.fileName()) != Compression.NONE) {
      throw source.unchangeable("it is compressed");
    } else if (provisional) {
      return byContents(source).extend(source, copy);
    }
    Files.copy(source.path(), copy, StandardCopyOption.REPLACE_EXISTING);
    boolean atLineStart = endsWith(copy, "\n") || endsWith(copy, "\r");
    Writer text = Files.newBufferedWriter(copy, charset, StandardOpenOption.APPEND);
    if (!atLineStart && Files.size(copy) > 0) {
      text.write('\n');
    }
    return text;
  }

  /** Whether the last characters of a file are these. */
  public boolean endsWith(Path path, String text) throws IOException {
    byte[] ending = text.getBytes(charset);
    try (InputStream bytes = Files.newInputStream(path)) {
      bytes.skipNBytes(Math.max(0, Files.size(path) - ending.length));
      return Arrays.equals(bytes.readAllBytes(), ending);
    }
  }
}
