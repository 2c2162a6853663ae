package dev.lara.adapter.array.columns;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Spreads a loop over rows across the processor's cores. */
public final class Cores {
  private static final int COUNT = Runtime.getRuntime().availableProcessors();

  /** Fewer rows are done before another thread would have woken. */
  private static final int ROWS_PER_CORE = 1 << 15;

  /** A loop over the rows from {@code first} up to {@code end}. It must not wait for a lock. */
  public interface Loop {
    void run(int first, int end);
  }

  /** A numbered task that runs the checkpoint often. */
  public interface Task {
    void run(int number, Runnable checkpoint);
  }

  private Cores() {}

  /** How many cores this many rows keep busy. */
  public static int worthUsing(int rows) {
    return Math.max(1, Math.min(COUNT, rows / ROWS_PER_CORE));
  }

  public static void share(int rows, Loop loop) {
    int parts = worthUsing(rows);
    run(parts, part -> loop.run(start(rows, part, parts), start(rows, part + 1, parts)));
  }

  /** Where one of some equal parts of the rows starts. */
  public static int start(int rows, int part, int parts) {
    return (int) ((long) rows * part / parts);
  }

  /**
   * Runs long tasks at the same time. If one fails, the others stop at their next checkpoint, and
   * none is still running when the failure is thrown.
   *
   * @param checkpoint stops all of them by throwing
   */
  public static void runUntilFailure(int tasks, Runnable checkpoint, Task task) {
    AtomicReference<Throwable> failure = new AtomicReference<>();
    Runnable rethrow =
        () -> {
          Throwable thrown = failure.get();
          if (thrown instanceof Error error) {
            throw error;
          } else if (thrown != null) {
            throw (RuntimeException) thrown;
          }
        };
    run(
        tasks,
        number -> {
          try {
            task.run(
                number,
                () -> {
                  rethrow.run();
                  checkpoint.run();
                });
          } catch (RuntimeException | Error e) {
            failure.compareAndSet(null, e);
          }
        });
    rethrow.run();
  }

  /** Runs numbered tasks at the same time, and waits for them. */
  public static void run(int tasks, IntConsumer task) {
    if (tasks == 1) {
      task.accept(0);
    } else {
      IntStream.range(0, tasks).parallel().forEach(task);
    }
  }
}
