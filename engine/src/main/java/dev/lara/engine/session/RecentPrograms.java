package dev.lara.engine.session;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.lara.adapter.Execution;
import dev.lara.language.statement.Text;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * The programs that a session has run last, by their text. One that is sent again is treated as a
 * prepared statement, so it is not parsed, checked and planned anew. It still runs in full.
 */
final class RecentPrograms {
  private static final int MOST_PROGRAMS = 16;

  /** A longer text most likely holds its data, and will not come again. */
  private static final int LONGEST_TEXT = 1 << 16;

  /** A statement that only looks like a program loses nothing by being kept. */
  private static final Pattern OPENING = Pattern.compile("(?i)\\blara\\s*\\{");

  private final Cache<Text, Command> idle =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MOST_PROGRAMS).build();

  /** The command for a text. No other statement gets it before this execution has ended. */
  Command take(Text text, Execution execution, Supplier<Command> maker) {
    if (text.content().length() > LONGEST_TEXT || !OPENING.matcher(text.content()).find()) {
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
