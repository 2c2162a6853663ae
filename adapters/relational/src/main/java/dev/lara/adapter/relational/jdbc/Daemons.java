package dev.lara.adapter.relational.jdbc;

/** Threads for work that may block on a store, and must not keep the JVM from ending. */
public final class Daemons {
  private Daemons() {}

  public static Thread start(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}
