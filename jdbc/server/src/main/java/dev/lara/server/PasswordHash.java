package dev.lara.server;

import static com.ongres.scram.common.ScramMechanism.SCRAM_SHA_256;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.ongres.scram.common.ScramFunctions;
import com.ongres.scram.common.StringPreparation;
import dev.lara.engine.session.User;
import dev.lara.server.postgres.Gate;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/**
 * A salted PBKDF2 hash. It is written {@code pbkdf2-sha256:ROUNDS:SALT:STORED_KEY:SERVER_KEY}, with
 * the two keys that SCRAM-SHA-256 derives from the hash. The earlier form {@code
 * pbkdf2-sha256:ROUNDS:SALT:HASH} is still read.
 */
public final class PasswordHash {
  /**
   * A SCRAM client does the hashing, and PostgreSQL's JDBC driver refuses more rounds than this.
   */
  private static final int ROUNDS = 100_000;

  private static final int SALT_BYTES = 16;
  private static final int HASH_BITS = 256;
  private static final Pattern SYNTAX =
      Pattern.compile(
          "pbkdf2-sha256:([1-9]\\d{0,8}):(\\p{XDigit}{32}):(\\p{XDigit}{64})(?::(\\p{XDigit}{64}))?");
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final HexFormat HEX = HexFormat.of();

  private final int rounds;
  private final byte[] salt;
  private final byte[] storedKey;
  private final byte[] serverKey;

  /** The hash itself if it was written in the earlier form, and otherwise empty. */
  private final byte[] plainHash;

  private PasswordHash(
      int rounds, byte[] salt, byte[] storedKey, byte[] serverKey, byte[] plainHash) {
    this.rounds = rounds;
    this.salt = salt;
    this.storedKey = storedKey;
    this.serverKey = serverKey;
    this.plainHash = plainHash;
  }

  public static PasswordHash of(String password) {
    return of(password, ROUNDS);
  }

  static PasswordHash of(String password, int rounds) {
    byte[] salt = new byte[SALT_BYTES];
    RANDOM.nextBytes(salt);
    byte[] hash = derive(normalized(password), salt, rounds);
    return new PasswordHash(rounds, salt, storedKey(hash), serverKey(hash), new byte[0]);
  }

  static Optional<PasswordHash> parse(String text) {
    Matcher parts = SYNTAX.matcher(text.strip());
    if (!parts.matches()) {
      return Optional.empty();
    }
    int rounds = Integer.parseInt(parts.group(1));
    byte[] salt = HEX.parseHex(parts.group(2));
    byte[] first = HEX.parseHex(parts.group(3));
    return Optional.of(
        parts.group(4) == null
            ? new PasswordHash(rounds, salt, storedKey(first), serverKey(first), first)
            : new PasswordHash(rounds, salt, first, HEX.parseHex(parts.group(4)), new byte[0]));
  }

  boolean matches(String password) {
    char[] hashed = plainHash.length > 0 ? password.toCharArray() : normalized(password);
    return MessageDigest.isEqual(storedKey, storedKey(derive(hashed, salt, rounds)));
  }

  Gate.Verifier verifier(User user) {
    return new Gate.Verifier(
        Optional.of(user), rounds, salt, storedKey, serverKey, plainHash.length == 0);
  }

  /**
   * One like this for a name without an account. Its salt is the same each time, as a real one's
   * is.
   */
  Gate.Verifier decoy(String name) {
    byte[] madeUp =
        ScramFunctions.hmac(SCRAM_SHA_256, serverKey, ("no user " + name).getBytes(UTF_8));
    return new Gate.Verifier(
        Optional.empty(),
        rounds,
        Arrays.copyOf(madeUp, SALT_BYTES),
        madeUp,
        madeUp,
        plainHash.length == 0);
  }

  /** The password as SCRAM's clients hash it, with one spelling for letters that have several. */
  private static char[] normalized(String password) {
    try {
      return StringPreparation.POSTGRESQL_PREPARATION.normalize(password.toCharArray());
    } catch (IllegalArgumentException | IndexOutOfBoundsException nothingIsLeft) {
      // The library fails on a password of which it leaves nothing. PostgreSQL takes that as it is.
      return password.toCharArray();
    }
  }

  private static byte[] derive(char[] password, byte[] salt, int rounds) {
    try {
      return SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
          .generateSecret(new PBEKeySpec(password, salt, rounds, HASH_BITS))
          .getEncoded();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java has PBKDF2", e);
    }
  }

  private static byte[] storedKey(byte[] hash) {
    return ScramFunctions.storedKey(SCRAM_SHA_256, ScramFunctions.clientKey(SCRAM_SHA_256, hash));
  }

  private static byte[] serverKey(byte[] hash) {
    return ScramFunctions.serverKey(SCRAM_SHA_256, hash);
  }

  /** The text for the server's settings. */
  public String format() {
    return Stream.concat(
            Stream.of(salt),
            plainHash.length > 0 ? Stream.of(plainHash) : Stream.of(storedKey, serverKey))
        .map(HEX::formatHex)
        .collect(joining(":", "pbkdf2-sha256:" + rounds + ":", ""));
  }
}
