package dev.lara.builtin.regex;

import org.jspecify.annotations.Nullable;

/** A match, which is group 0, and its groups. Places count code points from 0. */
public final class Match {
  private final Subject subject;
  private final int[] bounds;

  Match(Subject subject, int[] bounds) {
    this.subject = subject;
    this.bounds = bounds;
  }

  /** How many groups the expression has. */
  public int groups() {
    return bounds.length / 2 - 1;
  }

  /** Whether there is such a group, and it took part. */
  public boolean has(int group) {
    return group <= groups() && start(group) != Dissection.UNSET;
  }

  public int start(int group) {
    return bounds[2 * group];
  }

  public int end(int group) {
    return bounds[2 * group + 1];
  }

  public @Nullable String text(int group) {
    return has(group) ? subject.between(start(group), end(group)) : null;
  }
}
