package dev.lara.adapter.files.zarr;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A folder that is one array, or a group of them. An array's name is its path in the group. */
public final class ZarrFormat implements FileFormat {
  /** Python writes NaN bare among the attributes. */
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  private static final int DEEPEST = 16;

  @Override
  public boolean keepsHeader() {
    return false;
  }

  @Override
  public List<String> parts(Source source) throws IOException {
    return arrays(source).keySet().stream().filter(name -> !name.isEmpty()).toList();
  }

  @Override
  public FileTable open(Source source) throws IOException {
    Path folder = arrays(source).get(source.options().text(Setting.ARRAY).orElse(""));
    if (folder == null) {
      throw source.fault("it holds no such Zarr array");
    }
    JsonNode metadata = metadata(source, folder);
    JsonNode attributes =
        metadata.has("attributes")
            ? metadata.path("attributes")
            : read(source, folder.resolve(".zattrs"));
    return new ZarrArray(source, folder, metadata, attributes).describe().toFileTable(source);
  }

  private static Map<String, Path> arrays(Source source) throws IOException {
    Map<String, Path> found = new TreeMap<>();
    if (Files.isDirectory(source.path())) {
      collect(source, source.path(), List.of(), found);
    }
    return found;
  }

  private static void collect(
      Source source, Path folder, List<String> names, Map<String, Path> found) throws IOException {
    JsonNode metadata = metadata(source, folder);
    if (metadata.has("shape")) {
      found.put(String.join("/", names), folder);
    } else if (names.size() < DEEPEST
        && (names.isEmpty()
            || !metadata.isMissingNode()
            || Files.exists(folder.resolve(".zgroup")))) {
      try (DirectoryStream<Path> children =
          Files.newDirectoryStream(
              folder, child -> Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS))) {
        for (Path child : children) {
          collect(
              source,
              child,
              Stream.concat(names.stream(), Stream.of(child.getFileName().toString())).toList(),
              found);
        }
      }
    }
  }

  private static JsonNode metadata(Source source, Path folder) throws IOException {
    Path version3 = folder.resolve("zarr.json");
    return read(source, Files.exists(version3) ? version3 : folder.resolve(".zarray"));
  }

  private static JsonNode read(Source source, Path file) throws IOException {
    if (Files.notExists(file)) {
      return MissingNode.getInstance();
    } else if (Files.size(file) > Runtime.getRuntime().maxMemory() / 64) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED,
          source + ": its " + file.getFileName() + " is too large for the Java heap");
    }
    try {
      return JSON.readTree(Files.readAllBytes(file));
    } catch (JsonProcessingException e) {
      throw source.fault("its " + file.getFileName() + " is not JSON");
    }
  }
}
