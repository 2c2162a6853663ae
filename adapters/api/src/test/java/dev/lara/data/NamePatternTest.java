package dev.lara.data;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NamePatternTest {
  @ParameterizedTest
  @CsvSource({
    "%, '', true",
    "_, '', false",
    "a%c, abcbc, true",
    "a%c, abcb, false",
    "%a_, aab, true",
    "a\\_c, abc, false",
    "a\\_c, a_c, true",
    "a\\%, a%, true",
    "a\\, a\\, true",
    "_, 😀, true",
    "%__, 😀, false",
    "A, a, false"
  })
  void matchesAsLikeDoes(String pattern, String name, boolean matches) {
    assertThat(new NamePattern(pattern).test(name)).isEqualTo(matches);
  }
}
