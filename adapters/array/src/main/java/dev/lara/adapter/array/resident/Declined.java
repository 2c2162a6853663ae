package dev.lara.adapter.array.resident;

/** Ends a step that another site has to do. Nothing has been changed when it is thrown. */
final class Declined extends RuntimeException {
  private static final long serialVersionUID = 1;

  Declined() {
    super(null, null, false, false);
  }
}
