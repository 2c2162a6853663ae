package dev.lara.optimizer.law;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Printer;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.optimizer.MadeUp;
import dev.lara.optimizer.site.Offers;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractStringAssert;

/** Applies one law at a time to expressions over made-up tables. */
final class LawCheck {
  record Rewrite(LaraRel before, LaraRel after) {
    /** The law may change how a table is computed, and nothing else. */
    void assertSameRows() {
      assertThat(MadeUp.rows(after))
          .as(() -> Printer.print(before) + "\nbecame\n" + Printer.print(after))
          .isEqualTo(MadeUp.rows(before));
    }
  }

  private LawCheck() {}

  static LawContext contextFor(LaraRel expression) {
    RuleLog log = MadeUp.newLog();
    LawContext context =
        new LawContext(
            new Offers(MadeUp.SITES, log), MadeUp.newEstimator(), log, new Derivations());
    context.derivations().start(expression);
    return context;
  }

  /** What a law makes of each node that it applies to, the highest first. */
  static Stream<Rewrite> rewrites(Law law, LaraRel node) {
    return Stream.concat(
        law
            .rewrite(node)
            .map(result -> new Rewrite(node, LaraExt.as(result, node.shape())))
            .stream(),
        node.operands().stream().flatMap(operand -> rewrites(law, operand)));
  }

  private static List<Rewrite> rewrites(Function<LawContext, Law> law, String text) {
    LaraRel expression = MadeUp.algebra(text);
    return rewrites(law.apply(contextFor(expression)), expression).toList();
  }

  /** The law applies and keeps the rows, of which there are some. Gives what it made. */
  static AbstractStringAssert<?> fires(Function<LawContext, Law> law, String text) {
    List<Rewrite> rewrites = rewrites(law, text);
    assertThat(rewrites).as("rewrites of %s", text).isNotEmpty();
    rewrites.forEach(Rewrite::assertSameRows);
    assertThat(MadeUp.rows(rewrites.get(0).before)).isNotEmpty();
    return assertThat(Printer.print(rewrites.get(0).after));
  }

  static void declines(Function<LawContext, Law> law, String text) {
    assertThat(rewrites(law, text)).map(rewrite -> Printer.print(rewrite.after)).isEmpty();
  }
}
