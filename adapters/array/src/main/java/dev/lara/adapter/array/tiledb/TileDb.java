package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.UnpackedLibraries;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import io.tiledb.libtiledb.SWIGTYPE_p_tiledb_ctx_t;
import io.tiledb.libtiledb.capi_return_t;
import io.tiledb.libtiledb.tiledb;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** The native library, and the one context, with its worker threads, that all stores share. */
final class TileDb {
  /**
   * Left alone, a read takes up to 10 GB of tiles ahead. The first is a goal, the second a bound.
   */
  private static final Map<String, Long> SETTINGS =
      Map.of("sm.mem.tile_upper_memory_limit", 64L << 20, "sm.mem.total_budget", 2L << 30);

  private static final class Loaded {
    static final SWIGTYPE_p_tiledb_ctx_t CONTEXT = newContext();
  }

  private TileDb() {}

  /** Loads the library, or says why this machine cannot. */
  static void load(String store) {
    requireNative(store, System.getProperty("os.name", ""), System.getProperty("os.arch", ""));
    // The bindings would end the JVM on finding this out.
    Path temporary = Path.of(System.getProperty("java.io.tmpdir", ""));
    if (!Files.isDirectory(temporary) || !Files.isWritable(temporary)) {
      throw unloadable(store, temporary + " cannot be written");
    }
    try {
      context();
      UnpackedLibraries.remove("tileDbNativeLibLoader\\d+/[\\w.]+");
    } catch (LinkageError e) {
      throw unloadable(store, String.valueOf(e.getMessage()));
    }
  }

  private static LaraException unloadable(String store, String reason) {
    return new LaraException(
            ErrorKind.STORE_UNAVAILABLE,
            "store " + store + " cannot load TileDB's native library: " + reason)
        .withHint("it is unpacked to java.io.tmpdir, which must be writable and allow execution");
  }

  static void requireNative(String store, String system, String processor) {
    boolean mac = system.startsWith("Mac");
    boolean intel = processor.equals("amd64") || processor.equals("x86_64");
    boolean bundled =
        intel
            ? mac || system.startsWith("Linux") || system.startsWith("Windows")
            : mac && processor.equals("aarch64");
    if (!bundled) {
      throw new LaraException(
              ErrorKind.STORE_UNAVAILABLE,
              "store "
                  + store
                  + ": TileDB has no native library for "
                  + system
                  + " on "
                  + processor)
          .withDetail("It has one for Linux, macOS and Windows on x86-64, and for macOS on ARM.");
    }
  }

  static SWIGTYPE_p_tiledb_ctx_t context() {
    return Loaded.CONTEXT;
  }

  /** JNI would spell a character beyond U+FFFF otherwise than the file system does. */
  static String uri(Path array) {
    if (array.toString().codePoints().anyMatch(Character::isSupplementaryCodePoint)) {
      throw new Fault(
              ErrorKind.UNSUPPORTED,
              "TileDB's Java library cannot open a path with a character beyond U+FFFF, such as an emoji")
          .withHint("rename the folder that has it");
    }
    return array.toString();
  }

  static void check(capi_return_t status) {
    check(tiledb.tiledb_status_code(status));
  }

  static void check(int status) {
    if (status == tiledb.TILEDB_OK) {
      return;
    }
    try (NativeScope scope = new NativeScope()) {
      var error = scope.own(tiledb.new_tiledb_error_tpp(), tiledb::delete_tiledb_error_tpp);
      tiledb.tiledb_ctx_get_last_error(context(), error);
      if (tiledb.tiledb_error_tpp_value(error) == null) {
        throw new Fault(ErrorKind.STORE_ERROR, "TileDB failed with status " + status);
      }
      scope.own(error, tiledb::tiledb_error_free);
      throw new Fault(
          ErrorKind.STORE_ERROR,
          scope.text(
              slot -> tiledb.tiledb_error_message(tiledb.tiledb_error_tpp_value(error), slot)));
    }
  }

  private static SWIGTYPE_p_tiledb_ctx_t newContext() {
    try (NativeScope scope = new NativeScope()) {
      var error = scope.own(tiledb.new_tiledb_error_tpp(), tiledb::delete_tiledb_error_tpp);
      var settings = scope.own(tiledb.new_tiledb_config_tpp(), tiledb::delete_tiledb_config_tpp);
      requireStarted(tiledb.tiledb_config_alloc(settings, error));
      var config = tiledb.tiledb_config_tpp_value(scope.own(settings, tiledb::tiledb_config_free));
      SETTINGS.forEach(
          (name, value) ->
              requireStarted(tiledb.tiledb_config_set(config, name, value.toString(), error)));
      var slot = scope.own(tiledb.new_tiledb_ctx_tpp(), tiledb::delete_tiledb_ctx_tpp);
      requireStarted(tiledb.tiledb_ctx_alloc(config, slot));
      return tiledb.tiledb_ctx_tpp_value(slot);
    }
  }

  private static void requireStarted(capi_return_t status) {
    if (tiledb.tiledb_status_code(status) != tiledb.TILEDB_OK) {
      throw new IllegalStateException("TileDB could not start");
    }
  }
}
