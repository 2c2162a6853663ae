package dev.lara.adapter.files.hdf5;

import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A file of arrays in groups. An array's name is its path, such as {@code run1/grid}. */
public final class Hdf5Format implements FileFormat {
  /** Some work on an open file. */
  interface Work<T> {
    T run() throws IOException;
  }

  @Override
  public boolean keepsHeader() {
    return false;
  }

  @Override
  public List<String> parts(Source source) throws IOException {
    return guarded(
        source,
        () -> {
          try (HdfFile file = openFile(source)) {
            return datasets(file).entrySet().stream()
                .filter(entry -> !Hdf5Array.isBareDimension(entry.getValue()))
                .map(Map.Entry::getKey)
                .toList();
          }
        });
  }

  @Override
  public FileTable open(Source source) throws IOException {
    String name =
        source.options().text(Setting.ARRAY).orElseThrow(() -> source.fault("it holds no array"));
    return guarded(
        source,
        () -> {
          try (HdfFile file = openFile(source)) {
            Map<String, Dataset> all = datasets(file);
            Dataset dataset = all.get(name.replaceFirst("^/", ""));
            if (dataset == null) {
              throw source.fault("it has no such array");
            }
            return new Hdf5Array(source, dataset).describe(all.values()).toFileTable(source);
          }
        });
  }

  static HdfFile openFile(Source source) throws IOException {
    try (InputStream bytes = Files.newInputStream(source.path())) {
      if (new String(bytes.readNBytes(3), StandardCharsets.ISO_8859_1).equals("CDF")) {
        throw new LaraException(
                ErrorKind.UNSUPPORTED,
                source + " is in NetCDF's classic format, and Lara reads only NetCDF-4")
            .withHint("convert it with nccopy -k nc4");
      }
    }
    return new HdfFile(source.path());
  }

  /** The library reports a damaged file by whatever exception that happens to cause. */
  static <T> T guarded(Source source, Work<T> work) throws IOException {
    try {
      return work.run();
    } catch (LaraException e) {
      throw e;
    } catch (RuntimeException e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      throw source.fault(
          "it is damaged, or uses a part of HDF5 that Lara does not read ("
              + cause.getMessage()
              + ")");
    }
  }

  private static Map<String, Dataset> datasets(HdfFile file) {
    Map<String, Dataset> found = new TreeMap<>();
    Set<Long> seen = new HashSet<>(Set.of(file.getAddress()));
    Deque<Group> groups = new ArrayDeque<>(List.of(file));
    while (!groups.isEmpty()) {
      // Links are not followed: one may lead to a file outside the store's folder.
      for (Node child : groups.remove().getChildren().values()) {
        if (child instanceof Group group && seen.add(group.getAddress())) {
          groups.add(group);
        } else if (child instanceof Dataset dataset) {
          found.put(dataset.getPath().substring(1), dataset);
        }
      }
    }
    return found;
  }
}
