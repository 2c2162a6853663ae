package dev.lara.engine.session;

import dev.lara.catalog.Rights;

/**
 * Whom a session acts for.
 *
 * @param authenticated whether the user proved the name with a password
 */
public record User(String name, Role role, Rights rights, boolean authenticated) {
  /** Whoever runs Lara in their own process, and so can read its files anyway. */
  public static final User OWNER = new User("lara", Role.ADMIN);

  /** A user who gave no password, and whose role holds for every store. */
  public User(String name, Role role) {
    this(name, role, Rights.ALL, false);
  }

  boolean isAdmin() {
    return role == Role.ADMIN;
  }
}
