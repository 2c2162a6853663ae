package dev.lara.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ImportsTest {
  @TempDir Path root;
  private Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    folder = root.resolve("project");
    Files.createDirectories(folder.resolve("lib"));
    Files.writeString(folder.resolve("lib/a.lara"), "import '../b.lara';");
    Files.writeString(folder.resolve("b.lara"), "import 'lib/a.lara'");
    Files.writeString(root.resolve("outside.lara"), "x := 1");
    Files.createSymbolicLink(folder.resolve("link.lara"), root.resolve("outside.lara"));
  }

  @Test
  void attachesEachFileOnceToItsOwnProgram() {
    Imports imports = new Imports(folder, true);
    String attached =
        imports.attachTo(
            "SELECT * FROM LARA { import './lib/a.lara'; { ; n | A } } a, LARA { 1 } b");
    assertThat(attached)
        .isEqualTo(
            "SELECT * FROM LARA { import './lib/a.lara'; { ; n | A } "
                + "; library 'lib/a.lara' is 'import ''../b.lara'';'"
                + "; library 'b.lara' is 'import ''lib/a.lara'''} a, LARA { 1 } b");
    assertThat(imports.attachTo(attached)).isEqualTo(attached);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT 'LARA { import ''b.lara'' }'",
        "SELECT $$ LARA { import 'b.lara' } $$",
        "SELECT import 'b.lara'",
        "LARA { -- import 'b.lara'\n /* import 'b.lara' */ import graph; 1 }"
      })
  void leavesAloneWhatIsNoImportOfAFile(String text) {
    assertThat(new Imports(folder, true).attachTo(text)).isEqualTo(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"../outside.lara", "lib/../../outside.lara", "link.lara"})
  void leavesItsFolderOnlyIfAllowed(String file) {
    String text = "LARA { import '" + file + "' }";
    assertThatThrownBy(() -> new Imports(folder, true).attachTo(text))
        .hasMessageStartingWith("DENIED");
    assertThat(new Imports(folder, false).attachTo(text)).contains("x := 1");
  }

  @Test
  void namesAMissingFile() {
    assertThatThrownBy(() -> new Imports(folder, true).attachTo("LARA { import 'c.lara' }"))
        .hasMessageStartingWith("UNKNOWN_NAME: no file 'c.lara'");
  }
}
