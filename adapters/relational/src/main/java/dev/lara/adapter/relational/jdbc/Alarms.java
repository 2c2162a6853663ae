package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Urgency;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * Coarse timers. Every call to a server sets one, and hardly any goes off, so setting one must not
 * wake a thread, as a scheduled executor's would. Their actions must not block.
 */
public final class Alarms {
  private static final Duration TICK = Duration.ofMillis(100);
  private static final Duration RECLAIM_INTERVAL = Duration.ofMillis(250);
  private static final int IDLE_TICKS = 10;

  private record Alarm(long dueNanos, Duration repeat, Runnable action) {}

  private static final Map<Object, Alarm> SET = new ConcurrentHashMap<>();
  private static final AtomicBoolean TICKING = new AtomicBoolean();

  private Alarms() {}

  public static Execution.Resource after(Duration delay, Runnable action) {
    return set(delay, Duration.ZERO, action);
  }

  public static Execution.Resource every(Duration interval, Runnable action) {
    return set(interval, interval, action);
  }

  /** Until the execution ends, asks it to give up what it holds whenever its result lies unread. */
  public static void reclaimWhenUnread(Execution execution, Urgency urgency) {
    execution.share(
        urgency,
        Execution.Resource.class,
        () -> every(RECLAIM_INTERVAL, () -> execution.reclaim(urgency)));
  }

  private static Execution.Resource set(Duration delay, Duration repeat, Runnable action) {
    Object key = new Object();
    SET.put(key, new Alarm(System.nanoTime() + delay.toNanos(), repeat, action));
    if (TICKING.compareAndSet(false, true)) {
      Daemons.start("lara-alarms", Alarms::tickWhileNeeded);
    }
    return () -> SET.remove(key);
  }

  private static void tickWhileNeeded() {
    do {
      try {
        for (int idle = 0; idle < IDLE_TICKS; idle = SET.isEmpty() ? idle + 1 : 0) {
          LockSupport.parkNanos(TICK.toNanos());
          SET.forEach(Alarms::ringIfDue);
        }
      } finally {
        TICKING.set(false);
      }
      // An alarm set just before the flag fell has started no thread.
    } while (!SET.isEmpty() && TICKING.compareAndSet(false, true));
  }

  private static void ringIfDue(Object key, Alarm alarm) {
    long now = System.nanoTime();
    if (now - alarm.dueNanos >= 0
        && (alarm.repeat.isZero()
            ? SET.remove(key, alarm)
            : SET.replace(
                key, alarm, new Alarm(now + alarm.repeat.toNanos(), alarm.repeat, alarm.action)))) {
      alarm.action.run();
    }
  }
}
