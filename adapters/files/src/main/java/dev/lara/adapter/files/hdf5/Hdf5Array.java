package dev.lara.adapter.files.hdf5;

import dev.lara.adapter.files.array.ChunkGrid;
import dev.lara.adapter.files.array.Chunks;
import dev.lara.adapter.files.array.DenseArray;
import dev.lara.adapter.files.array.ElementType;
import dev.lara.adapter.files.array.Encoding;
import dev.lara.adapter.files.format.Source;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.message.FillValueMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a dataset of an open file says of itself. */
record Hdf5Array(Source source, Dataset dataset) {
  /** NetCDF keeps a dimension that has no coordinates as a dataset without values. */
  static boolean isBareDimension(Dataset dataset) {
    Attribute name = dataset.getAttribute("NAME");
    return name != null && String.valueOf(name.getData()).startsWith("This is a netCDF dimension");
  }

  /**
   * @param all the datasets of the file, among which are the scales that name the axes
   */
  DenseArray describe(Collection<Dataset> all) throws IOException {
    ElementType element = element();
    List<Long> shape = lengths(dataset.getDimensions());
    if (shape.isEmpty() && !dataset.isScalar()) {
      throw source.fault("it has neither a shape nor a value");
    }
    Encoding encoding = Encoding.of(element, fill(element), this::numbers);
    // NetCDF has a fill value of its own for each type but bytes, which it does not write down.
    if (dataset.getHdfFile().getAttribute("_NCProperties") != null && element.bytes() > 1) {
      encoding = encoding.withFillMissing();
    }
    ChunkGrid grid;
    Chunks.Opener chunks;
    if (dataset instanceof ChunkedDataset chunked) {
      grid =
          ChunkGrid.of(
              source,
              shape,
              lengths(chunked.getChunkDimensions()),
              ChunkGrid.order(shape.size(), false),
              element);
      chunks = chunked(grid, element);
    } else {
      grid = ChunkGrid.ofRuns(source, shape, false, element);
      chunks = unchunked(grid, element);
    }
    Path file = source.path();
    return new DenseArray(grid, encoding, axisNames(all), chunks, () -> Files.size(file));
  }

  private Chunks.Opener chunked(ChunkGrid grid, ElementType element) {
    String path = dataset.getPath();
    return () -> Hdf5Chunks.open(source, path, grid, element);
  }

  private Chunks.Opener unchunked(ChunkGrid grid, ElementType element) throws IOException {
    if (!(dataset instanceof ContiguousDataset contiguous)) {
      ByteBuffer compact = ((DatasetBase) dataset).getDataBuffer();
      byte[] bytes = new byte[compact.remaining()];
      compact.get(bytes);
      return () -> Chunks.ofRuns(source, grid, element, new ByteArrayInputStream(bytes));
    } else if (dataset.isEmpty()) {
      return () -> index -> null;
    }
    long start = dataset.getHdfFile().getUserBlockSize() + contiguous.getDataAddress();
    if (start < 0
        || start + ChunkGrid.product(grid.shape()) * element.bytes() > Files.size(source.path())) {
      throw source.fault(
          "its header claims the shape " + grid.shape() + ", which is more than the file holds");
    }
    return () ->
        Chunks.ofRuns(
            source,
            grid,
            element,
            Channels.newInputStream(FileChannel.open(source.path()).position(start)));
  }

  private static List<Long> lengths(int[] lengths) {
    return Arrays.stream(lengths).asLongStream().boxed().toList();
  }

  private ElementType element() {
    var type = dataset.getDataType();
    int bytes = type.getSize();
    if (type instanceof FixedPoint whole
        && whole.getBitPrecision() == bytes * Byte.SIZE
        && Set.of(1, 2, 4, 8).contains(bytes)) {
      return new ElementType(
          whole.isSigned() && !isCalledUnsigned()
              ? ElementType.Kind.SIGNED
              : ElementType.Kind.UNSIGNED,
          bytes,
          whole.getByteOrder());
    } else if (type instanceof FloatingPoint real
        && Map.of(2, 10, 4, 23, 8, 52).getOrDefault(bytes, -1) == real.getMantissaSize()) {
      return new ElementType(ElementType.Kind.FLOAT, bytes, real.getByteOrder());
    } else if (type instanceof EnumDataType names
        && bytes == 1
        && names.getEnumMapping().equals(Map.of(0, "FALSE", 1, "TRUE"))) {
      return new ElementType(ElementType.Kind.BOOLEAN, bytes, ByteOrder.LITTLE_ENDIAN);
    }
    throw ElementType.unsupported(source, "text, records or numbers of an unusual kind");
  }

  /**
   * NetCDF's classic model has only signed numbers, so satellite data says that it means others.
   */
  private boolean isCalledUnsigned() {
    Attribute unsigned = dataset.getAttribute("_Unsigned");
    return unsigned != null
        && items(unsigned.getData()).stream()
            .anyMatch(word -> "true".equalsIgnoreCase(word.toString()));
  }

  /** HDF5 fills with zeros unless it is told otherwise. */
  private OptionalLong fill(ElementType element) {
    return ((DatasetBase) dataset)
        .getHeader().getMessagesOfType(FillValueMessage.class).stream()
            .filter(message -> message.isFillValueDefined() && message.getFillValue() != null)
            .map(message -> message.getFillValue().duplicate().rewind().order(element.order()))
            .filter(value -> value.remaining() == element.bytes())
            .mapToLong(value -> element.bits(value, 0))
            .findFirst();
  }

  private List<Number> numbers(String name) {
    Attribute attribute = dataset.getAttribute(name);
    return items(attribute == null ? null : attribute.getData()).stream()
        .filter(Number.class::isInstance)
        .map(Number.class::cast)
        .map(number -> isCalledUnsigned() ? unsigned(number) : number)
        .toList();
  }

  private static Number unsigned(Number number) {
    if (number instanceof Byte small) {
      return Byte.toUnsignedLong(small);
    } else if (number instanceof Short medium) {
      return Short.toUnsignedLong(medium);
    } else if (number instanceof Integer large) {
      return Integer.toUnsignedLong(large);
    }
    return number;
  }

  /** The elements of a Java array of any type, or the one value. */
  private static List<Object> items(@Nullable Object data) {
    return data != null && data.getClass().isArray()
        ? IntStream.range(0, Array.getLength(data))
            .mapToObj(index -> Array.get(data, index))
            .toList()
        : Stream.ofNullable(data).toList();
  }

  private List<String> axisNames(Collection<Dataset> all) {
    Attribute scales = dataset.getAttribute("DIMENSION_LIST");
    if (scales == null) {
      Attribute kind = dataset.getAttribute("CLASS");
      return kind != null && "DIMENSION_SCALE".equals(kind.getData())
          ? List.of(dataset.getName())
          : List.of();
    }
    return items(scales.getData()).stream()
        .flatMap(axis -> items(axis).stream().limit(1))
        .flatMap(
            address -> all.stream().filter(scale -> address.equals(scale.getAddress())).limit(1))
        .map(Dataset::getName)
        .toList();
  }
}
