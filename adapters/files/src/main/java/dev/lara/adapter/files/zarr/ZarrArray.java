package dev.lara.adapter.files.zarr;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.array.Codecs;
import dev.lara.adapter.files.array.DenseArray;
import dev.lara.adapter.files.array.ElementType;
import dev.lara.adapter.files.array.Encoding;
import dev.lara.adapter.files.format.Source;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the metadata of an array says, in either version of the format. */
record ZarrArray(Source source, Path folder, JsonNode metadata, JsonNode attributes) {
  private static final Pattern TYPE = Pattern.compile("(int|uint|float)(8|16|32|64)");
  private static final ElementType INDEX_ENTRY =
      new ElementType(ElementType.Kind.UNSIGNED, 16, ByteOrder.LITTLE_ENDIAN);

  DenseArray describe() {
    return switch (metadata.path("zarr_format").asInt()) {
      case 2 -> version2();
      case 3 -> version3();
      default -> throw source.fault("its metadata is of neither version 2 nor version 3 of Zarr");
    };
  }

  private DenseArray version2() {
    JsonNode dtype = metadata.path("dtype");
    ElementType element = ElementType.parse(source, dtype.isTextual() ? dtype.asText() : "record");
    List<Long> shape = lengths(metadata.path("shape"));
    boolean fortran = metadata.path("order").asText().equals("F");
    ChunkGrid grid =
        ChunkGrid.of(
            source,
            shape,
            lengths(metadata.path("chunks")),
            ChunkGrid.order(shape.size(), fortran),
            element);
    Pipeline codecs = new Pipeline();
    Stream.concat(metadata.path("filters").valueStream(), Stream.of(metadata.path("compressor")))
        .filter(JsonNode::isObject)
        .forEach(codec -> codecs.add(source, codec.path("id").asText(), codec));
    JsonNode axes = attributes.path("_ARRAY_DIMENSIONS");
    Encoding encoding = encoding(element);
    // In this version, xarray keeps its mark of a missing value as the fill value.
    return array(
        grid,
        axes.isArray() ? encoding.withFillMissing() : encoding,
        axes,
        new ZarrChunks.Storage(
            folder,
            "",
            separator(metadata.path("dimension_separator"), "."),
            codecs,
            Optional.empty()));
  }

  private DenseArray version3() {
    JsonNode chunkGrid = metadata.path("chunk_grid");
    if (!chunkGrid.path("name").asText().equals("regular")
        || !metadata.path("storage_transformers").isEmpty()) {
      throw Codecs.unknown(source, "an irregular grid or a storage transformer");
    }
    List<Long> chunk = lengths(chunkGrid.at("/configuration/chunk_shape"));
    JsonNode codecList = metadata.path("codecs");
    Optional<ZarrChunks.Sharding> sharding = Optional.empty();
    if (codecList.size() == 1 && codecList.at("/0/name").asText().equals("sharding_indexed")) {
      JsonNode settings = codecList.at("/0/configuration");
      sharding = Optional.of(sharding(chunk, settings));
      chunk = lengths(settings.path("chunk_shape"));
      codecList = settings.path("codecs");
    }
    List<Integer> order = ChunkGrid.order(chunk.size(), false);
    String endian = "<";
    Pipeline codecs = new Pipeline();
    for (JsonNode codec : codecList) {
      JsonNode settings = codec.path("configuration");
      String name = codec.isTextual() ? codec.asText() : codec.path("name").asText();
      switch (name) {
        case "transpose" -> order = transposed(order, lengths(settings.path("order")));
        case "bytes" -> endian = settings.path("endian").asText().equals("big") ? ">" : "<";
        default -> codecs.add(source, name, settings);
      }
    }
    ElementType element = element(endian);
    JsonNode keys = metadata.path("chunk_key_encoding");
    boolean usual = !keys.path("name").asText().equals("v2");
    return array(
        ChunkGrid.of(source, lengths(metadata.path("shape")), chunk, order, element),
        encoding(element),
        metadata.path("dimension_names"),
        new ZarrChunks.Storage(
            folder,
            usual ? "c" : "",
            separator(keys.at("/configuration/separator"), usual ? "/" : "."),
            codecs,
            sharding));
  }

  private ElementType element(String endian) {
    String name =
        metadata.path("data_type").isTextual()
            ? metadata.path("data_type").asText()
            : metadata.at("/data_type/name").asText();
    Matcher parts = TYPE.matcher(name);
    return ElementType.parse(
        source,
        parts.matches()
            ? endian + name.charAt(0) + Integer.parseInt(parts.group(2)) / Byte.SIZE
            : name.equals("bool") ? "|b1" : name);
  }

  private static List<Integer> transposed(List<Integer> order, List<Long> permutation) {
    return permutation.stream()
        .map(axis -> axis >= 0 && axis < order.size() ? order.get(axis.intValue()) : -1)
        .toList();
  }

  private ZarrChunks.Sharding sharding(List<Long> shard, JsonNode settings) {
    List<Long> inner = lengths(settings.path("chunk_shape"));
    if (inner.size() != shard.size()
        || IntStream.range(0, shard.size())
            .anyMatch(axis -> inner.get(axis) < 1 || shard.get(axis) % inner.get(axis) != 0)) {
      throw source.fault("its shards of " + shard + " cannot be cut into chunks of " + inner);
    }
    List<Long> chunks =
        IntStream.range(0, shard.size())
            .mapToObj(axis -> shard.get(axis) / inner.get(axis))
            .toList();
    // A shard's index is an array of its own, which has to fit in memory as a chunk does.
    ChunkGrid index =
        ChunkGrid.of(source, chunks, chunks, ChunkGrid.order(chunks.size(), false), INDEX_ENTRY);
    JsonNode codecs = settings.path("index_codecs");
    if (codecs.at("/0/configuration/endian").asText().equals("big")) {
      throw Codecs.unknown(source, "a big-endian index");
    }
    return new ZarrChunks.Sharding(
        index.chunk(),
        settings.path("index_location").asText().equals("start"),
        codecs.at("/1/name").asText().equals("crc32c"));
  }

  private DenseArray array(
      ChunkGrid grid, Encoding encoding, JsonNode axes, ZarrChunks.Storage storage) {
    int length = grid.chunkElements() * encoding.element().bytes();
    return new DenseArray(
        grid,
        encoding,
        axes.valueStream().map(name -> name.asText("")).toList(),
        () -> new ZarrChunks(source, storage, length),
        this::storedBytes);
  }

  private long storedBytes() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }

  private Encoding encoding(ElementType element) {
    JsonNode given = metadata.path("fill_value");
    OptionalLong fill =
        given.asText().matches("0x\\p{XDigit}{1,16}")
            ? OptionalLong.of(Long.parseUnsignedLong(given.asText().substring(2), 16))
            : numbers(given).stream()
                .flatMapToLong(number -> element.bitsOf(number).stream())
                .findFirst();
    if (fill.isEmpty() && !given.isNull()) {
      throw source.fault(
          "its fill value " + Source.quote(given.toString()) + " is none of its type");
    }
    return Encoding.of(element, fill, name -> numbers(attributes.path(name)));
  }

  /**
   * JSON has no NaN, so it is a text; in version 3, xarray writes a double as its bytes in Base64.
   */
  private static List<Number> numbers(JsonNode value) {
    String text = value.asText();
    if (value.isArray()) {
      return value.valueStream().flatMap(item -> numbers(item).stream()).toList();
    } else if (value.isNumber() || value.isBoolean()) {
      return List.of(value.isNumber() ? value.numberValue() : value.asInt());
    } else if (text.matches("NaN|-?Infinity")) {
      return List.of(Double.valueOf(text));
    }
    return text.matches("[A-Za-z0-9+/]{11}=")
        ? List.of(
            ByteBuffer.wrap(Base64.getDecoder().decode(text))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getDouble())
        : List.of();
  }

  private String separator(JsonNode given, String usual) {
    String separator = given.isTextual() ? given.asText() : usual;
    if (!separator.matches("[./]")) {
      throw source.fault("its metadata has the impossible separator " + Source.quote(separator));
    }
    return separator;
  }

  private List<Long> lengths(JsonNode array) {
    if (!array.isArray()
        || !array
            .valueStream()
            .allMatch(length -> length.isIntegralNumber() && length.canConvertToLong())) {
      throw source.fault(
          "its metadata has " + Source.quote(array.toString()) + " where a shape belongs");
    }
    return array.valueStream().map(JsonNode::asLong).toList();
  }
}
