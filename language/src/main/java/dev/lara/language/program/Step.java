package dev.lara.language.program;

import dev.lara.error.Position;
import java.util.List;

/** A statement of a program. */
public sealed interface Step {
  Position position();

  /** The lists of statements directly inside that run where this one does. */
  default List<List<Step>> blocks() {
    return this instanceof Loop loop
        ? List.of(loop.body())
        : this instanceof If choice ? List.of(choice.then(), choice.otherwise()) : List.of();
  }

  /** {@code X := e}. */
  record Assign(Identifier variable, Term value) implements Step {
    @Override
    public Position position() {
      return variable.position();
    }
  }

  /** {@code L[i, j] := e}. */
  record SetEntry(Identifier variable, Term.Lookup entry, Term value) implements Step {
    @Override
    public Position position() {
      return variable.position();
    }
  }

  /** A term alone, which gives a result set. */
  record Output(Term value, Position position) implements Step {}

  /** A statement with a body that is repeated. */
  sealed interface Loop extends Step {
    List<Step> body();
  }

  /** {@code for i in 1 .. n { }}, with both bounds included. */
  record For(Identifier counter, Term from, Term to, List<Step> body, Position position)
      implements Loop {}

  /** {@code do { } while condition}. */
  record DoWhile(List<Step> body, Term condition, Position position) implements Loop {}

  /** {@code if condition { } else { }}. An {@code else if} is the one step of the second block. */
  record If(Term condition, List<Step> then, List<Step> otherwise, Position position)
      implements Step {}

  /** A statement that is gone once a program's functions and imports have been put in place. */
  sealed interface Declaration extends Step {}

  /** {@code function f(A) { }}, whose last statement is its result. */
  record BlockFunction(Identifier name, List<Identifier> parameters, List<Step> body)
      implements Declaration {
    @Override
    public Position position() {
      return name.position();
    }
  }

  /** {@code U, S, V := svd(A)}. */
  record Unpack(List<Identifier> variables, Term value) implements Declaration {
    @Override
    public Position position() {
      return variables.get(0).position();
    }
  }

  /** {@code import graph}, or {@code import 'tools.lara'}, which names a file. */
  record Import(String name, boolean isFile, Position position) implements Declaration {}

  /** {@code library 'tools.lara' is '...'}: the text of a file, sent along by the client. */
  record Library(String name, String text, Position position) implements Declaration {}

  /** {@code operator f(a, b) := e is ...}, or {@code function f(a) := e}, which has no claims. */
  record Define(Identifier name, List<Identifier> parameters, Term body, List<Claim> claims)
      implements Step {
    @Override
    public Position position() {
      return name.position();
    }
  }
}
