package dev.lara.adapter.array.dense;

/** What a sweep asks of the statement that it runs for. */
public interface Resources {
  /** For work whose memory has been paid for, and that is over too soon to be worth cancelling. */
  Resources PAID =
      new Resources() {
        @Override
        public boolean tryReserve(long bytes) {
          return true;
        }

        @Override
        public void checkCancelled() {}
      };

  /** Takes some memory if it is to be had, for work that can also be done without. */
  boolean tryReserve(long bytes);

  /** Throws if the statement is cancelled. */
  void checkCancelled();
}
