package dev.lara.language.program;

import dev.lara.error.Position;
import dev.lara.language.program.LaraParser.AssignOrOutputContext;
import dev.lara.language.program.LaraParser.BlockContext;
import dev.lara.language.program.LaraParser.BlockFunctionContext;
import dev.lara.language.program.LaraParser.ClaimContext;
import dev.lara.language.program.LaraParser.CompoundContext;
import dev.lara.language.program.LaraParser.DefineFunctionContext;
import dev.lara.language.program.LaraParser.DefineOperatorContext;
import dev.lara.language.program.LaraParser.DoWhileContext;
import dev.lara.language.program.LaraParser.IfBlockContext;
import dev.lara.language.program.LaraParser.ImportLibraryContext;
import dev.lara.language.program.LaraParser.LibraryContext;
import dev.lara.language.program.LaraParser.LoopContext;
import dev.lara.language.program.LaraParser.ProgramContext;
import dev.lara.language.program.LaraParser.StatementContext;
import dev.lara.language.program.LaraParser.StatementsContext;
import dev.lara.language.program.LaraParser.UnpackContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.antlr.v4.runtime.tree.ParseTree;

/** Builds the statements of the syntax tree from the parse tree. */
final class StepBuilder {
  private final TermBuilder terms = new TermBuilder();

  Program program(String text, ProgramContext program) {
    List<Step> steps = steps(program.statements());
    return new Program(text, steps, terms.parameters(), terms.blanks());
  }

  private List<Step> steps(StatementsContext statements) {
    List<Step> steps = new ArrayList<>();
    for (int i = 0; i < statements.getChildCount(); i++) {
      ParseTree child = statements.getChild(i);
      if (child instanceof CompoundContext compound) {
        steps.add(compound(compound));
      } else if (child instanceof StatementContext statement) {
        steps.add(step(statement));
      }
    }
    return List.copyOf(steps);
  }

  private Step compound(CompoundContext compound) {
    LoopContext loop = compound.loop();
    BlockFunctionContext function = compound.blockFunction();
    if (loop != null) {
      return new Step.For(
          Words.identifier(loop.name()),
          terms.visit(loop.from),
          terms.visit(loop.to),
          body(loop.block()),
          Words.position(loop.start));
    } else if (function != null) {
      return new Step.BlockFunction(
          Words.identifier(function.name()),
          Words.identifiers(function.names()),
          body(function.block()));
    }
    return choice(compound.ifBlock());
  }

  private Step choice(IfBlockContext choice) {
    return new Step.If(
        terms.visit(choice.term()),
        body(choice.block(0)),
        choice.ifBlock() != null
            ? List.of(choice(choice.ifBlock()))
            : choice.ELSE() == null ? List.of() : body(choice.block(1)),
        Words.position(choice.start));
  }

  private List<Step> body(BlockContext block) {
    return terms.nested(block.start, () -> steps(block.statements()));
  }

  private Step step(StatementContext statement) {
    if (statement instanceof DoWhileContext loop) {
      return new Step.DoWhile(
          body(loop.block()), terms.visit(loop.term()), Words.position(loop.start));
    } else if (statement instanceof DefineOperatorContext operator) {
      List<Identifier> names = Words.identifiers(operator.name());
      return new Step.Define(
          names.get(0),
          names.subList(1, 3),
          terms.visit(operator.term()),
          operator.claim().stream().map(this::claim).toList());
    } else if (statement instanceof DefineFunctionContext function) {
      return new Step.Define(
          Words.identifier(function.name()),
          Words.identifiers(function.names()),
          terms.visit(function.term()),
          List.of());
    } else if (statement instanceof ImportLibraryContext imported) {
      boolean isFile = imported.TEXT() != null;
      return new Step.Import(
          isFile ? Words.unquote(imported.stop) : Words.identifier(imported.name()).text(),
          isFile,
          Words.position(imported.start));
    } else if (statement instanceof UnpackContext unpack) {
      return new Step.Unpack(Words.identifiers(unpack.name()), terms.visit(unpack.term()));
    } else if (statement instanceof LibraryContext library) {
      return new Step.Library(
          Words.unquote(library.TEXT(0).getSymbol()),
          Words.unquote(library.stop),
          Words.position(library.start));
    }
    return assignOrOutput((AssignOrOutputContext) statement);
  }

  private Step assignOrOutput(AssignOrOutputContext statement) {
    Term first = terms.visit(statement.term(0));
    if (statement.ASSIGN() == null) {
      return new Step.Output(first, Words.position(statement.start));
    }
    Term target = first instanceof Term.Lookup entry ? entry.table() : first;
    Identifier variable =
        (target instanceof Term.Path path ? path.simple() : Optional.<Identifier>empty())
            .orElseThrow(
                () ->
                    SyntaxErrors.at(
                            statement.start, "only a variable, or one entry of it, can be assigned")
                        .withHint(
                            "write X := e or X[i, j] := e; CREATE TABLE ... AS LARA writes to a store"));
    Term value = terms.visit(statement.term(1));
    return first instanceof Term.Lookup entry
        ? new Step.SetEntry(variable, entry, value)
        : new Step.Assign(variable, value);
  }

  private Claim claim(ClaimContext claim) {
    Position position = Words.position(claim.law);
    return switch (claim.law.getType()) {
      case LaraLexer.ASSOCIATIVE -> new Claim.Associative(position);
      case LaraLexer.COMMUTATIVE -> new Claim.Commutative(position);
      case LaraLexer.IDEMPOTENT -> new Claim.Idempotent(position);
      case LaraLexer.IDENTITY -> new Claim.Identity(terms.visit(claim.value()), position);
      case LaraLexer.ANNIHILATOR -> new Claim.Annihilator(terms.visit(claim.value()), position);
      default -> new Claim.DistributesOver(Words.operator(claim.operatorName()), position);
    };
  }
}
