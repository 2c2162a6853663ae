package dev.lara.language.bind;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Supports;
import dev.lara.catalog.Namespace;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.program.Program;
import dev.lara.sql.BoundQuery;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Programs written as {@code LARA { ... }}: a statement, a view, or a table in SQL. */
public final class EmbeddedPrograms {
  private static final Pattern OPENING =
      Pattern.compile(
          "(?is)(?:\\s|--[^\\n]*+|/\\*.*?\\*/)*+lara(?:\\s|--[^\\n]*+|/\\*.*?\\*/)*+\\{");

  /**
   * A query binds the programs in it once for each dry run and each run. The weight is their text.
   */
  private static final Cache<String, Program> PARSED =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumWeight(1 << 18)
          .<String, Program>weigher((text, program) -> text.length())
          .build();

  private EmbeddedPrograms() {}

  public static boolean isProgram(String text) {
    return OPENING.matcher(text).lookingAt();
  }

  /** Parses a text that {@link #isProgram}. Positions are those in the whole text. */
  public static Program parse(String text) {
    Matcher opening = OPENING.matcher(text);
    int end = text.lastIndexOf('}');
    if (!opening.lookingAt() || end < opening.end()) {
      throw new LaraException(ErrorKind.SYNTAX, "this program has no closing }").at(Position.START);
    }
    return Program.parse(
        opening.group().replaceAll("[^\\n]", " ")
            + text.substring(opening.end(), end)
            + " "
            + text.substring(end + 1));
  }

  /** The one output of a program that stands for a table. */
  static LaraRel output(Context context, String text, Namespace namespace, int firstParameter) {
    Program program = PARSED.getIfPresent(text);
    if (program == null) {
      program = parse(text);
      PARSED.put(text, program);
    }
    return output(context, program, namespace, firstParameter);
  }

  static LaraRel output(Context context, Program program, Namespace namespace, int firstParameter) {
    List<Interpreter.Shown> outputs =
        new Interpreter(context, namespace, program, firstParameter).run();
    if (outputs.size() != 1) {
      throw new LaraException(
              ErrorKind.ARITY,
              "a program that stands for a table must have one output, and this has "
                  + outputs.size())
          .at(Position.START)
          .withHint("end it with the one expression that is its result");
    }
    return outputs.get(0).table();
  }

  static BoundQuery query(LaraRel table) {
    return new BoundQuery(DerivedTable.of(Supports.of(table)), table.shape().names());
  }
}
