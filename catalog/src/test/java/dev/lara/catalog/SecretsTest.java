package dev.lara.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.catalog.yaml.Yaml;
import dev.lara.catalog.yaml.YamlNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecretsTest {
  @Test
  void fillsInVariablesAndFiles(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("secret"), "a$1\\b\r\n");
    YamlNode node = Yaml.parse("f", "password: x").required("password");
    assertThat(Secrets.resolve("${file:secret}|${env:PATH}|$${env:PATH}|${other}", node, folder))
        .isEqualTo("a$1\\b|" + System.getenv("PATH") + "|${env:PATH}|${other}");
    assertThatThrownBy(() -> Secrets.resolve("${env:LARA_NOT_SET}", node, folder))
        .hasMessage("BAD_CATALOG: f, line 1: the environment variable LARA_NOT_SET is not set");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          jdbc:postgresql://h:1/d                       | jdbc:postgresql://h:1/d | false
          jdbc:postgresql://h/d?user=a&password=p@ss    | jdbc:postgresql://h/d   | true
          jdbc:postgresql://h/d?password=${env:P}       | jdbc:postgresql://h/d   | false
          jdbc:oracle:thin:me/p@ss@h:1:d                | jdbc:oracle:thin:@h:1:d | true
          jdbc:oracle:thin:me/${env:P}@h:1:d            | jdbc:oracle:thin:@h:1:d | false
          jdbc:db2://h:1/d:password=p;user=me;          | jdbc:db2://h:1/d        | true
          jdbc:x://h;ssl.key-password=p                 | jdbc:x://h              | true
          redis://:p@ss/word@h:1/0                      | redis://h:1/0           | true
          redis://me:p?a=b@h                            | redis://...             | true
          redis://me:${env:P}@h                         | redis://h               | false
          """)
  void findsAndHidesCredentialsInAUrl(String url, String shown, boolean secret) {
    assertThat(Secrets.withoutCredentials(url)).isEqualTo(shown);
    assertThat(Secrets.areIn(Yaml.parse("f", Yaml.format(Map.of("url", url))))).isEqualTo(secret);
  }
}
