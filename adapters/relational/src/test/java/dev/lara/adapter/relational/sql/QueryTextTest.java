package dev.lara.adapter.relational.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryTextTest {
  @Test
  void commentsGoAndQuotedTextStays() {
    assertThat(
            QueryText.POSTGRESQL.enclose(
                "a /* x /* ) */ ; */ ';)' $q$ $$) $q$ \"--\" -- )\rb; -- end"))
        .isEqualTo("(a   ';)' $q$ $$) $q$ \"--\"  \rb)");
    assertThat(QueryText.MYSQL.enclose("1--1 `)` # )\n/* /* */ a$b"))
        .isEqualTo("(1--1 `)`  \n  a$b)");
    assertThat(QueryText.SQLITE.enclose("[a')] '\\'")).isEqualTo("([a')] '\\')");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "POSTGRESQL | 1) x (2 | closes a parenthesis",
        "POSTGRESQL | (1 | leaves a parenthesis open",
        "POSTGRESQL | 1; 2 | more than one statement",
        "POSTGRESQL | E'\\'' ) ' | backslash before a quote",
        "POSTGRESQL | 1.e5$$ ' $$ ) ' | has a $ in the name",
        "POSTGRESQL | $1 | no parameters",
        "POSTGRESQL | $$ a | leaves a quote open",
        "POSTGRESQL | /* /* */ | leaves a comment open",
        "POSTGRESQL | -- nothing | is empty",
        "MYSQL | /*! ) */ | the server would run",
        "MYSQL | 1--) | closes a parenthesis",
        "SQLITE | @a(') ) ' | no parameters"
      })
  void whatCouldLeaveItsParenthesesIsRefused(QueryText rules, String text, String reason) {
    assertThatThrownBy(() -> rules.enclose(text)).hasMessageContaining(reason);
  }
}
