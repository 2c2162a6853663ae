package dev.lara.engine.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class RetriesTest {
  @Test
  void statementThatLeftRowsBehindDoesNotRunAgain() {
    LaraException lost = new LaraException(ErrorKind.CONFLICT, "another client was first");
    LaraException partial = lost.afterPartialWrite().withDetail("Some rows may remain.");
    try (Retries retries = new Retries();
        Execution execution = new Execution()) {
      assertThat(retries.allow(partial, Optional.empty(), () -> true, execution)).isFalse();
      assertThat(retries.allow(lost, Optional.empty(), () -> true, execution)).isTrue();
    }
  }
}
