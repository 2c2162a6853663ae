package dev.lara.language.bind;

/** Says that one binding of a loop's body does not serve all its rounds. */
final class Rebind extends RuntimeException {
  private static final long serialVersionUID = 1;

  Rebind() {
    super(null, null, false, false);
  }
}
