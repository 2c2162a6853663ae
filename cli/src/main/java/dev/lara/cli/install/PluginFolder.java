package dev.lara.cli.install;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plugin.Plugin;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/**
 * Changes the folder of plugins, for one process at a time. A plugin is put together under a hidden
 * name and then renamed, so it is whole or absent.
 */
public record PluginFolder(Path path) {
  /** Fills a plugin's folder. */
  public interface Recipe {
    /**
     * @param scratch an empty folder for whatever is not kept
     */
    Plugin make(Path folder, Path scratch) throws IOException;
  }

  private interface Change<T> {
    T apply(Path work) throws IOException;
  }

  /** Installs a plugin, in place of any that has its name, and returns its version. */
  public String add(Recipe recipe) {
    if (path.toString().contains(File.pathSeparator)) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          path + " cannot be on a class path, since it has a " + File.pathSeparator);
    }
    return change(
        work -> {
          Plugin made =
              recipe.make(
                  Files.createDirectory(work.resolve("new")),
                  Files.createDirectory(work.resolve("scratch")));
          made.writeDescriptor();
          Path place = path.resolve(made.name().replace(':', '_'));
          if (Files.exists(place, LinkOption.NOFOLLOW_LINKS)) {
            if (Plugin.read(place).isEmpty()) {
              throw new LaraException(
                  ErrorKind.ALREADY_EXISTS,
                  place + " is in the way, and Lara did not put it there");
            }
            Files.move(place, work.resolve("old"), ATOMIC_MOVE);
          }
          Files.move(made.folder(), place, ATOMIC_MOVE);
          return made.version();
        });
  }

  public void remove(Plugin plugin) {
    change(work -> Files.move(plugin.folder(), work.resolve("old"), ATOMIC_MOVE));
  }

  private <T> T change(Change<T> change) {
    Path work = path.resolve(".lara-work");
    try (FileChannel lock =
        FileChannel.open(Files.createDirectories(path).resolve(".lara-lock"), CREATE, WRITE)) {
      lock.lock();
      // A command that was killed has left its work behind.
      delete(work);
      try {
        return change.apply(Files.createDirectory(work));
      } finally {
        delete(work);
      }
    } catch (IOException e) {
      throw new LaraException(ErrorKind.STORE_ERROR, "cannot change " + path + ": " + e)
          .withHint("LARA_PLUGINS names another folder for adapters");
    }
  }

  private static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }
}
