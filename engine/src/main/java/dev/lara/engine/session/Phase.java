package dev.lara.engine.session;

import dev.lara.adapter.Execution;

/**
 * A part of a statement with an execution of its own, so that its snapshots and connections are
 * given up before the next part begins. Cancelling the statement cancels it.
 */
final class Phase implements Execution.Resource {
  private final Execution execution = new Execution();
  private final Execution.Resource link;

  Phase(Execution whole) {
    link = whole.cancelsToo(execution);
  }

  Execution execution() {
    return execution;
  }

  @Override
  public void close() {
    link.close();
    execution.close();
  }
}
