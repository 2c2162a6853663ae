package dev.lara.session;

import dev.lara.adapter.Execution;
import dev.lara.error.Position;
import java.time.Duration;
import java.util.List;

/** A session that attaches the imported files to every text before it goes to another. */
public record ImportingSession(Imports imports, Session inner) implements Session {
  @Override
  public List<Result> execute(String text, Position origin, Execution execution) {
    return inner.execute(imports.attachTo(text), origin, execution);
  }

  @Override
  public Prepared prepare(String text) {
    return inner.prepare(imports.attachTo(text));
  }

  @Override
  public boolean isAlive(Duration patience) {
    return inner.isAlive(patience);
  }

  @Override
  public void close() {
    inner.close();
  }
}
