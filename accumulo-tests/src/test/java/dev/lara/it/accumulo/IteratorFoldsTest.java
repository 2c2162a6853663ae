package dev.lara.it.accumulo;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** The same aggregates on tablet servers that have Lara's iterator. */
class IteratorFoldsTest extends FoldsTest {
  IteratorFoldsTest() {
    cluster.installIterator(namespace());
  }

  @Override
  String folderOfAnyValues() {
    return "in the tablet servers by Lara's iterator;";
  }

  @Override
  String folderOfCounts() {
    return folderOfAnyValues();
  }

  @Test
  void conditionsOnValuesAreTestedInTheServers() {
    String query = "SELECT k FROM a.own WHERE d > 48 AND n <> 2";
    assertThat(shipped(query)).isEqualTo(lara.queryBothWays(query).size()).isBetween(1L, 16L);
  }
}
