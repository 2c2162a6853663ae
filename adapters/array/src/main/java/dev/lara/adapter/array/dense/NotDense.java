package dev.lara.adapter.array.dense;

/** The plan, or the values that it met, cannot be run on dense arrays. It then runs on rows. */
final class NotDense extends RuntimeException {
  private static final long serialVersionUID = 1;

  NotDense() {
    super(null, null, false, false);
  }

  static void unless(boolean condition) {
    if (!condition) {
      throw new NotDense();
    }
  }
}
