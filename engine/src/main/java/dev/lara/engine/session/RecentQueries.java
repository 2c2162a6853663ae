package dev.lara.engine.session;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.lara.adapter.Execution;
import dev.lara.language.statement.Text;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * The queries and programs that a session has run last, by their text. One that is sent again keeps
 * its plan, as a prepared statement does, unless planning it now could give another. It still runs
 * in full.
 */
final class RecentQueries {
  private static final int MOST_KEPT = 32;

  /** A longer text most likely holds its data, and will not come again. */
  private static final int LONGEST_TEXT = 1 << 16;

  /** The plans of many idle sessions must not crowd out the rows of a busy one. */
  private final Cache<Text, Command> idle =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MOST_KEPT).softValues().build();

  /** The command for a text. No other statement gets it before this execution has ended. */
  Command take(Text text, Execution execution, Supplier<Command> maker) {
    if (text.content().length() > LONGEST_TEXT) {
      return maker.get();
    }
    Command command = Objects.requireNonNullElseGet(idle.asMap().remove(text), maker);
    execution.share(command, Execution.Resource.class, () -> () -> keep(text, command));
    return command;
  }

  private void keep(Text text, Command command) {
    if (command.isQuery()) {
      idle.put(text, command);
    }
  }
}
