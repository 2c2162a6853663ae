package dev.lara.server;

import static com.ongres.scram.common.ScramMechanism.SCRAM_SHA_256;
import static org.assertj.core.api.Assertions.assertThat;

import com.ongres.scram.common.ScramFunctions;
import com.ongres.scram.common.StringPreparation;
import dev.lara.engine.session.User;
import dev.lara.server.postgres.Gate;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PasswordHashTest {
  /** The password "pw", as the first release wrote it. */
  private static final String EARLIER =
      "pbkdf2-sha256:1:00000000000000000000000000000000:c30e125ad616b2f56073aca70bf0c0009177eca5e2553263a1c8de8e1c63d684";

  @Test
  void bothFormsCheckAPasswordAndGiveTheKeysOfScram() {
    for (String text : List.of(EARLIER, PasswordHash.of("pw", 2).format())) {
      PasswordHash hash = PasswordHash.parse(text).orElseThrow();
      assertThat(hash.format()).isEqualTo(text);
      assertThat(hash.matches("pw")).isTrue();
      assertThat(Stream.of("PW", "", "\0", "\u00AD")).noneMatch(hash::matches);

      Gate.Verifier keys = hash.verifier(User.OWNER);
      byte[] salted =
          ScramFunctions.saltedPassword(
              SCRAM_SHA_256,
              StringPreparation.NO_PREPARATION,
              "pw".toCharArray(),
              keys.salt(),
              keys.rounds());
      assertThat(keys.storedKey())
          .isEqualTo(
              ScramFunctions.storedKey(
                  SCRAM_SHA_256, ScramFunctions.clientKey(SCRAM_SHA_256, salted)));
      assertThat(keys.serverKey()).isEqualTo(ScramFunctions.serverKey(SCRAM_SHA_256, salted));
    }
  }
}
