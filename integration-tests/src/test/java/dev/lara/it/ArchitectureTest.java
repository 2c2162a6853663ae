package dev.lara.it;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the dependencies between the modules one-way. */
class ArchitectureTest {
  private static final String[] API = {
    "dev.lara.adapter",
    "dev.lara.adapter.scan..",
    "dev.lara.data..",
    "dev.lara.error..",
    "dev.lara.function..",
    "dev.lara.hub..",
    "dev.lara.plan..",
    "dev.lara.plugin..",
    "dev.lara.resident..",
    "dev.lara.session.."
  };

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("/dev/lara/it/") && !location.contains("/testkit/"))
          .importPackages("dev.lara");

  @Test
  void modulesUseOnlyThoseBelowThem() {
    layeredArchitecture()
        .consideringOnlyDependenciesInAnyPackage("dev.lara..")
        .ensureAllClassesAreContainedInArchitecture()
        .layer("api")
        .definedBy(API)
        .layer("builtins")
        .definedBy("dev.lara.builtin..")
        .layer("relational")
        .definedBy("dev.lara.adapter.relational..")
        .layer("keyvalue")
        .definedBy("dev.lara.adapter.keyvalue..")
        .layer("array")
        .definedBy("dev.lara.adapter.array..")
        .layer("files")
        .definedBy("dev.lara.adapter.files..")
        .layer("jdbc")
        .definedBy("dev.lara.adapter.jdbc..")
        .layer("algebra")
        .definedBy("dev.lara.algebra..")
        .layer("sql")
        .definedBy("dev.lara.sql..")
        .layer("language")
        .definedBy("dev.lara.language..")
        .layer("catalog")
        .definedBy("dev.lara.catalog..")
        .layer("optimizer")
        .definedBy("dev.lara.optimizer..")
        .layer("engine")
        .definedBy("dev.lara.engine..")
        .layer("driver")
        .definedBy("dev.lara.jdbc", "dev.lara.jdbc.remote..")
        .layer("embedded")
        .definedBy("dev.lara.jdbc.embedded..")
        .layer("server")
        .definedBy("dev.lara.server..")
        .layer("cli")
        .definedBy("dev.lara.cli..")
        .whereLayer("api")
        .mayNotAccessAnyLayer()
        .whereLayer("builtins")
        .mayOnlyAccessLayers("api")
        .whereLayer("relational")
        .mayOnlyAccessLayers("api", "builtins")
        .whereLayer("keyvalue")
        .mayOnlyAccessLayers("api")
        .whereLayer("array")
        .mayOnlyAccessLayers("api")
        .whereLayer("files")
        .mayOnlyAccessLayers("api", "relational")
        .whereLayer("jdbc")
        .mayOnlyAccessLayers("api", "relational")
        .whereLayer("algebra")
        .mayOnlyAccessLayers("api", "builtins")
        .whereLayer("sql")
        .mayOnlyAccessLayers("api", "builtins", "catalog", "algebra")
        .whereLayer("language")
        .mayOnlyAccessLayers("api", "catalog", "algebra", "sql")
        .whereLayer("catalog")
        .mayOnlyAccessLayers("api")
        .whereLayer("optimizer")
        .mayOnlyAccessLayers("api", "algebra")
        .whereLayer("engine")
        .mayOnlyAccessLayers(
            "api", "builtins", "catalog", "algebra", "sql", "language", "optimizer", "relational")
        .whereLayer("driver")
        .mayOnlyAccessLayers("api")
        .whereLayer("embedded")
        .mayOnlyAccessLayers("api", "catalog", "engine", "driver")
        .whereLayer("server")
        .mayOnlyAccessLayers(
            "api", "builtins", "catalog", "language", "engine", "driver", "embedded")
        .whereLayer("cli")
        .mayOnlyAccessLayers("api", "catalog", "language", "engine", "driver", "embedded", "server")
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "org.rocksdb.., dev.lara.adapter.keyvalue.rocksdb..",
    "redis.clients.., dev.lara.adapter.keyvalue.redis..",
    "io.tiledb.., dev.lara.adapter.array..",
    "org.postgresql.., dev.lara.adapter.relational.."
  })
  void driverStaysInsideItsAdapter(String driver, String adapter) {
    noClasses()
        .that()
        .resideOutsideOfPackage(adapter)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(driver)
        .check(PRODUCT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"builtin", "algebra", "sql", "language", "optimizer", "engine"})
  void packagesFormNoCycle(String module) {
    slices()
        .matching("dev.lara.(**)")
        .namingSlices("$1")
        .should()
        .beFreeOfCycles()
        .check(PRODUCT.that(JavaClass.Predicates.resideInAPackage("dev.lara." + module + "..")));
  }

  @Test
  void plansAreRunWithoutKnowingWhatTheHubIs() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "dev.lara.engine.exec",
            "dev.lara.engine.prepare",
            "dev.lara.engine.program",
            "dev.lara.engine.query")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.lara.adapter.relational..")
        .check(PRODUCT);
  }

  @Test
  void adaptersKnowNothingOfCalcite() {
    noClasses()
        .that()
        .resideInAnyPackage(API)
        .or()
        .resideInAPackage("dev.lara.adapter..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.calcite..")
        .check(PRODUCT);
  }
}
