package dev.lara.language.program;

import java.util.List;

/**
 * A parsed program.
 *
 * @param text the source, which errors quote
 * @param parameters how many times {@code ?} occurs
 * @param blanks how many times {@code _} occurs
 */
public record Program(String text, List<Step> steps, int parameters, int blanks) {
  /** How deeply terms and loops may nest. Each operator in a chain counts as a level. */
  public static final int MAX_DEPTH = 200;

  /**
   * Parses the text of a program, without {@code LARA} and its braces.
   *
   * @throws LaraException SYNTAX, or LIMIT_EXCEEDED past {@link #MAX_DEPTH}. It has a position but
   *     no excerpt, since the text may be part of a longer one
   */
  public static Program parse(String text) {
    return new StepBuilder().program(text, GuardedParser.parse(text));
  }
}
