package dev.lara.it.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * The sqllogictest corpus through the JDBC driver. By default it runs a small sample. The system
 * properties {@code slt.selects} (queries of each of select1 to select5), {@code slt.others} and
 * {@code slt.seed} choose another.
 */
class SqlLogicTest {
  private static final int FEWEST_A_FILE = 30;
  private static final int MOST_FILES = 200;
  private static final String DELETING = "index/delete/";

  private final Random random = new Random(Long.getLong("slt.seed", 1));

  @Test
  void select1ToSelect5() throws IOException, SQLException {
    try (LogicRun run = new LogicRun()) {
      for (int number = 1; number <= 5; number++) {
        run.run(
            LogicScript.read("select" + number + ".test")
                .sample(Integer.getInteger("slt.selects", 8), random));
      }
      check(run);
    }
  }

  @Test
  void aSampleOfTheOtherFiles() throws IOException, SQLException {
    int wanted = Integer.getInteger("slt.others", 180);
    List<String> files = new ArrayList<>(LogicScript.generatedFiles());
    files.removeIf(name -> name.startsWith(DELETING));
    Collections.shuffle(files, random);
    try (LogicRun run = new LogicRun()) {
      for (int i = 0; i < files.size() && run.total() < wanted; i++) {
        run.run(
            LogicScript.read(files.get(i))
                .sample(Math.max(FEWEST_A_FILE, wanted / MOST_FILES), random));
      }
      assertThat(run.total()).isGreaterThanOrEqualTo(wanted);
      check(run);
    }
  }

  @Test
  void theFilesThatUpdateAndDelete() throws IOException, SQLException {
    List<String> files =
        LogicScript.generatedFiles().stream()
            .filter(name -> name.startsWith(DELETING + "10/"))
            .toList();
    try (LogicRun run = new LogicRun()) {
      run.run(LogicScript.read("evidence/slt_lang_update.test"));
      run.run(
          LogicScript.read(files.get(random.nextInt(files.size())))
              .first(Integer.getInteger("slt.changes", 200)));
      assertThat(run.total()).isGreaterThan(40);
      check(run);
    }
  }

  private static void check(LogicRun run) {
    assertThat(run.count(LogicRun.Verdict.WRONG)).as("wrong answers").isZero();
    assertThat(run.count(LogicRun.Verdict.UNANSWERED))
        .as("unanswered queries")
        .isLessThanOrEqualTo(run.total() / 100);
  }
}
