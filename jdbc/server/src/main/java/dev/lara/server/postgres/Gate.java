package dev.lara.server.postgres;

import dev.lara.engine.session.EngineSession;
import dev.lara.engine.session.User;
import java.util.Optional;

/** What the protocol asks of the server around it: who may come in, and a session for them. */
public interface Gate {
  /**
   * What the server keeps of a password for SCRAM-SHA-256.
   *
   * @param user empty for a name that has no account, whose keys are made up
   * @param preferred false for a hash that was not made for SCRAM, which not every client can use
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Verifier(
      Optional<User> user,
      int rounds,
      byte[] salt,
      byte[] storedKey,
      byte[] serverKey,
      boolean preferred) {}

  /** The verifier for any name, or nothing if anyone may connect. */
  Optional<Verifier> verifier(String name);

  Optional<User> checkPassword(String name, String password);

  void countRefusedLogin();

  /** Opens a session, which counts against the limit on connections until it is closed. */
  EngineSession open(User user);
}
