package dev.lara.it.harness;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A file of programs and queries with their right answers, from {@code src/test/resources/cases}.
 *
 * <p>A line that starts with {@code #} is a comment. {@code === KIND NAME} starts a block, and
 * {@code --- rows} (CSV with a header) or {@code --- error KIND} its answer. {@code --- or asks}
 * accepts, in place of the rows, a BAD_VALUE whose message holds the word below it.
 */
public record CaseFile(List<Block> blocks) {
  private static final Pattern BLOCK =
      Pattern.compile(
          "(\\w+) (\\S+)\\n(.*?)(?:^--- (?:rows\\n(.*?)|error (\\w+)\\s*))?(?:^--- or asks\\n(\\S+)\\s*)?",
          Pattern.DOTALL | Pattern.MULTILINE);

  /** What a block's body is. */
  public enum Kind {
    /** A Lara literal that every case of the file can name. */
    TABLE,
    /** A Lara program, whose last output is judged. */
    CASE,
    /** Native SQL for the store that the block is named after. */
    SETUP,
    /** The text of a file of the store {@code f}, as a JSON string. */
    FILE,
    /** SQL for Lara. */
    QUERY
  }

  /** A block. A case or a query has either rows or an error. */
  public record Block(
      Kind kind,
      String name,
      String body,
      Optional<Rows> rows,
      Optional<ErrorKind> error,
      Optional<String> question) {
    /** Asserts that what is run gives this block's answer. */
    public void check(Supplier<Rows> run) {
      if (error.isPresent()) {
        assertThatThrownBy(run::get).as(name).hasMessageStartingWith(error.get() + ":");
        return;
      }
      try {
        run.get().assertMatches(rows.orElseThrow(), kind == Kind.QUERY && Sql.isOrdered(body));
      } catch (Failure failure) {
        assertThat((Throwable) failure.error())
            .hasMessageStartingWith(ErrorKind.BAD_VALUE + ":")
            .hasMessageContaining(question.orElseThrow(() -> failure));
      }
    }

    @Override
    public String toString() {
      return name;
    }
  }

  /** Reads a file by its name without the ending, such as {@code paper}. */
  public static CaseFile read(String name) {
    try (InputStream in =
        requireNonNull(CaseFile.class.getResourceAsStream("/cases/" + name + ".cases"), name)) {
      String text =
          new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .collect(joining("\n", "", "\n"));
      return new CaseFile(
          Pattern.compile("(?m)^=== ")
              .splitAsStream(text)
              .filter(block -> !block.isBlank())
              .map(CaseFile::parse)
              .toList());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public List<Block> of(Kind kind) {
    return blocks.stream().filter(block -> block.kind() == kind).toList();
  }

  private static Block parse(String text) {
    Matcher parts = BLOCK.matcher(text);
    assertThat(parts.matches()).as("a block: %s", text).isTrue();
    return new Block(
        Kind.valueOf(parts.group(1).toUpperCase(Locale.ROOT)),
        parts.group(2),
        parts.group(3).strip(),
        Optional.ofNullable(parts.group(4)).map(Rows::parse),
        Optional.ofNullable(parts.group(5)).map(ErrorKind::valueOf),
        Optional.ofNullable(parts.group(6)));
  }
}
