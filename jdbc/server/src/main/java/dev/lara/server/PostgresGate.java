package dev.lara.server;

import dev.lara.engine.session.EngineSession;
import dev.lara.engine.session.User;
import dev.lara.server.postgres.Gate;
import java.util.Optional;
import java.util.UUID;

/** Gives PostgreSQL's protocol the users, the limit and the metrics that the JDBC server has. */
record PostgresGate(Accounts accounts, Logins logins, Clients clients, Metrics metrics)
    implements Gate {
  /** It stands in while no account can be used, so that nobody gets in. */
  private static final PasswordHash NOBODY = PasswordHash.of(UUID.randomUUID().toString(), 4096);

  @Override
  public Optional<Verifier> verifier(String name) {
    if (accounts.isOpen()) {
      return Optional.empty();
    }
    return Optional.of(
        accounts
            .find(name)
            .map(account -> account.password().verifier(account.user()))
            .orElseGet(
                () -> accounts.any().map(Accounts.Account::password).orElse(NOBODY).decoy(name)));
  }

  @Override
  public Optional<User> checkPassword(String name, String password) {
    return logins.check(name, password);
  }

  @Override
  public void countRefusedLogin() {
    metrics.countRefusedLogin();
  }

  @Override
  public EngineSession open(User user) {
    return clients.openForSocket(user);
  }
}
