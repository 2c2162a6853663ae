package dev.lara.adapter.gremlin.read;

/** Why a plan is declined. It is thrown only inside {@link TraversalQuery#of}. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  Refusal(String reason) {
    super(reason, null, false, false);
  }
}
