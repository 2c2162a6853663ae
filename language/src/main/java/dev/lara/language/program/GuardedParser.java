package dev.lara.language.program;

import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.TokenStream;
import org.antlr.v4.runtime.atn.PredictionMode;

/** The generated parser, made to stop at the first fault and before it runs out of stack. */
final class GuardedParser extends LaraParser {
  private int depth;

  private GuardedParser(TokenStream tokens) {
    super(tokens);
    removeErrorListeners();
    setErrorHandler(new SyntaxErrors());
    // No choice in the grammar depends on the rules around it.
    getInterpreter().setPredictionMode(PredictionMode.SLL);
  }

  static ProgramContext parse(String text) {
    return new GuardedParser(Words.of(text)).program();
  }

  @Override
  public void enterRule(ParserRuleContext context, int state, int rule) {
    super.enterRule(context, state, rule);
    descend(rule);
  }

  @Override
  public void enterRecursionRule(ParserRuleContext context, int state, int rule, int precedence) {
    super.enterRecursionRule(context, state, rule, precedence);
    descend(rule);
  }

  @Override
  public void exitRule() {
    depth -= levels(getContext().getRuleIndex());
    super.exitRule();
  }

  @Override
  public void unrollRecursionContexts(ParserRuleContext parent) {
    depth -= levels(getContext().getRuleIndex());
    super.unrollRecursionContexts(parent);
  }

  /** Every cycle in the grammar passes through one of three rules. */
  private static int levels(int rule) {
    return rule == RULE_value || rule == RULE_block || rule == RULE_ifBlock ? 1 : 0;
  }

  private void descend(int rule) {
    depth += levels(rule);
    if (depth > Program.MAX_DEPTH) {
      throw SyntaxErrors.tooDeep(getCurrentToken());
    }
  }
}
