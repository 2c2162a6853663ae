package dev.lara.server;

import dev.lara.engine.session.User;
import dev.lara.server.Accounts.Account;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Checks the HTTP Basic credentials that come with every request. */
final class Logins {
  private static final String SCHEME = "Basic ";

  /** A quick hash of a password, which counts while the account has the slow one that it passed. */
  private record Verified(String slow, PasswordHash quick) {}

  private final Accounts accounts;

  private final Map<String, Verified> verified = new ConcurrentHashMap<>();

  /** Wrong passwords take their turns, so they cannot use up the processors. */
  private final ReentrantLock slowCheck = new ReentrantLock(true);

  Logins(Accounts accounts) {
    this.accounts = accounts;
  }

  Optional<User> check(@Nullable String authorization) {
    if (accounts.isOpen()) {
      return Optional.of(User.OWNER);
    }
    String credentials = decode(authorization);
    int colon = credentials.indexOf(':');
    if (colon < 0) {
      return Optional.empty();
    }
    return check(credentials.substring(0, colon), credentials.substring(colon + 1));
  }

  Optional<User> check(String name, String password) {
    Optional<Account> account = accounts.find(name);
    return isVerified(account, password) || verify(account, password)
        ? account.map(Account::user)
        : Optional.empty();
  }

  private boolean isVerified(Optional<Account> account, String password) {
    return account
        .flatMap(
            known ->
                Optional.ofNullable(verified.get(known.user().name()))
                    .filter(last -> last.slow.equals(known.password().format())))
        .filter(last -> last.quick.matches(password))
        .isPresent();
  }

  private boolean verify(Optional<Account> account, String password) {
    slowCheck.lock();
    try {
      if (isVerified(account, password)) {
        return true;
      }
      // An unknown name takes as long as a wrong password, so the time tells nothing.
      boolean matches =
          account.or(accounts::any).filter(known -> known.password().matches(password)).isPresent();
      if (!matches || account.isEmpty()) {
        return false;
      }
      verified.put(
          account.get().user().name(),
          new Verified(account.get().password().format(), PasswordHash.of(password, 1)));
      return true;
    } finally {
      slowCheck.unlock();
    }
  }

  private static String decode(@Nullable String authorization) {
    if (authorization == null
        || !authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return "";
    }
    try {
      return new String(
          Base64.getDecoder().decode(authorization.substring(SCHEME.length()).strip()),
          StandardCharsets.UTF_8);
    } catch (IllegalArgumentException e) {
      return "";
    }
  }
}
