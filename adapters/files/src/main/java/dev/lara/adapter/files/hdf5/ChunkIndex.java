package dev.lara.adapter.files.hdf5;

import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.storage.HdfBackingStorage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fixed and extensible arrays in which HDF5 1.10 lists a dataset's chunks, as appendix C of its
 * File Format Specification lays them out. The library miscounts in them wherever a chunk was never
 * written or a later axis can grow, and does not read their pages.
 */
final class ChunkIndex {
  /** A block starts with its signature, its version and the kind of its entries. */
  private static final int PREFIX_BYTES = 6;

  private static final int CHECKSUM_BYTES = 4;
  private static final int FILTER_MASK_BYTES = 4;
  private static final int LARGEST_BLOCK = 16 << 20;
  private static final int BLOCKS_KEPT = 16;

  /**
   * Where a chunk lies.
   *
   * @param bytes how many it has, or -1 if no filter changes that
   * @param skippedFilters a bit for each filter that was not applied to it
   */
  record Entry(long address, long bytes, int skippedFilters) {}

  private final HdfBackingStorage file;
  private final boolean extensible;
  private final int addressBytes;
  private final ByteBuffer header;
  private final int entryBytes;
  private final Map<Long, ByteBuffer> blocks = new HashMap<>();

  ChunkIndex(HdfBackingStorage file, long address, boolean extensible) throws IOException {
    this.file = file;
    this.extensible = extensible;
    this.addressBytes = file.getSizeOfOffsets();
    int lengthBytes = file.getSizeOfLengths();
    int fields = extensible ? 6 + 6 * lengthBytes : 2 + lengthBytes;
    this.header =
        block(address, extensible ? "EAHD" : "FAHD", PREFIX_BYTES + fields + addressBytes);
    this.entryBytes = parameter(0);
  }

  /** Null for a chunk that was never written. */
  @Nullable Entry find(long place) throws IOException {
    long first = address(header, header.limit() - CHECKSUM_BYTES - addressBytes);
    if (first < 0) {
      return null;
    }
    return extensible ? inExtensibleArray(first, place) : inFixedArray(first, place);
  }

  /** One block, which has either all entries or a bit for each of the pages that follow it. */
  private @Nullable Entry inFixedArray(long address, long place) throws IOException {
    long page = 1L << parameter(1);
    long entries = number(header, PREFIX_BYTES + 2, file.getSizeOfLengths());
    int start = PREFIX_BYTES + addressBytes;
    if (place >= entries) {
      throw new IOException("its index is shorter than its shape");
    } else if (entries <= page) {
      return entry(block(address, "FADB", start + entries * entryBytes), start, place);
    }
    ByteBuffer block = block(address, "FADB", start + bitmapBytes((entries + page - 1) / page));
    return isSet(block, start, place / page)
        ? inPages(address + block.limit(), page, entries, place)
        : null;
  }

  /**
   * The index block has the first few entries. The others lie in data blocks, in levels that each
   * hold twice as many as the one before. The index block lists the data blocks of the low levels
   * itself, and has a secondary block for each higher level.
   */
  private @Nullable Entry inExtensibleArray(long address, long place) throws IOException {
    int placeBits = parameter(1);
    int ownEntries = parameter(2);
    int smallestBlock = parameter(3);
    int lowLevels = 2 * log2(parameter(4));
    int lowBlocks = 2 * (parameter(4) - 1);
    int highLevels = 1 + placeBits - log2(smallestBlock) - lowLevels;
    long page = 1L << parameter(5);
    int start = PREFIX_BYTES + addressBytes;
    int pointers = start + ownEntries * entryBytes;
    ByteBuffer index =
        block(address, "EAIB", pointers + (long) (lowBlocks + highLevels) * addressBytes);
    if (place < ownEntries) {
      return entry(index, start, place);
    }
    int level = log2((place - ownEntries) / smallestBlock + 1);
    long inLevel = place - ownEntries - ((1L << level) - 1) * smallestBlock;
    long blockEntries = (long) smallestBlock << ((level + 1) / 2);
    long block = inLevel / blockEntries;
    long inBlock = inLevel % blockEntries;
    long pages = blockEntries > page ? blockEntries / page : 0;
    // Secondary and data blocks also say at which place they start.
    int contents = start + (int) bitmapBytes(placeBits);
    long data;
    if (level < lowLevels) {
      long before = IntStream.range(0, level).mapToLong(ChunkIndex::blocksIn).sum();
      data = address(index, pointers + (before + block) * addressBytes);
    } else {
      long secondary =
          address(index, pointers + (long) (lowBlocks + level - lowLevels) * addressBytes);
      if (secondary < 0) {
        return null;
      }
      long list = contents + blocksIn(level) * bitmapBytes(pages);
      ByteBuffer blocksOfLevel = block(secondary, "EASB", list + blocksIn(level) * addressBytes);
      if (pages > 0 && !isSet(blocksOfLevel, contents, block * pages + inBlock / page)) {
        return null;
      }
      data = address(blocksOfLevel, list + block * addressBytes);
    }
    if (data < 0) {
      return null;
    }
    return pages > 0
        ? inPages(data + contents + CHECKSUM_BYTES, page, blockEntries, inBlock)
        : entry(block(data, "EADB", contents + blockEntries * entryBytes), contents, inBlock);
  }

  private static long blocksIn(int level) {
    return 1L << (level / 2);
  }

  /** Pages follow each other, each with its checksum. The last one may be short. */
  private @Nullable Entry inPages(long first, long page, long entries, long place)
      throws IOException {
    long number = place / page;
    long address = first + number * (page * entryBytes + CHECKSUM_BYTES);
    long length = Math.min(page, entries - number * page) * entryBytes;
    return entry(block(address, "", length), 0, place % page);
  }

  private @Nullable Entry entry(ByteBuffer block, int start, long place) {
    int at = Math.toIntExact(start + place * entryBytes);
    long address = address(block, at);
    if (address < 0) {
      return null;
    } else if (entryBytes == addressBytes) {
      return new Entry(address, -1, 0);
    }
    int sizeBytes = entryBytes - addressBytes - FILTER_MASK_BYTES;
    return new Entry(
        address,
        number(block, at + addressBytes, sizeBytes),
        block.getInt(at + addressBytes + sizeBytes));
  }

  /**
   * @param length without the checksum that ends the block
   */
  private ByteBuffer block(long address, String signature, long length) throws IOException {
    ByteBuffer known = blocks.get(address);
    if (known != null) {
      return known;
    } else if (length < signature.length() || length > LARGEST_BLOCK) {
      throw new IOException("its index claims a block of " + length + " bytes");
    }
    ByteBuffer block =
        file.readBufferFromAddress(address, (int) length + CHECKSUM_BYTES)
            .order(ByteOrder.LITTLE_ENDIAN);
    byte[] bytes = new byte[(int) length];
    block.get(0, bytes);
    if (!new String(bytes, 0, signature.length(), StandardCharsets.US_ASCII).equals(signature)
        || ChecksumUtils.checksum(bytes) != block.getInt(bytes.length)) {
      throw new IOException("its index does not match its checksum");
    }
    if (blocks.size() == BLOCKS_KEPT) {
      blocks.clear();
    }
    blocks.put(address, block);
    return block;
  }

  private int parameter(int position) {
    return Byte.toUnsignedInt(header.get(PREFIX_BYTES + position));
  }

  /** Negative where there is none, which the file marks by setting every bit. */
  private long address(ByteBuffer block, long at) {
    long address = number(block, Math.toIntExact(at), addressBytes);
    return address == -1L >>> (Long.SIZE - Byte.SIZE * addressBytes) ? -1 : address;
  }

  private static long number(ByteBuffer block, int at, int bytes) {
    long number = 0;
    for (int i = bytes - 1; i >= 0; i--) {
      number = (number << Byte.SIZE) | Byte.toUnsignedLong(block.get(at + i));
    }
    return number;
  }

  private static boolean isSet(ByteBuffer block, int bitmap, long bit) {
    return (block.get(bitmap + (int) (bit / Byte.SIZE)) & (0x80 >> (bit % Byte.SIZE))) != 0;
  }

  private static long bitmapBytes(long bits) {
    return (bits + Byte.SIZE - 1) / Byte.SIZE;
  }

  private static int log2(long number) {
    return Long.SIZE - 1 - Long.numberOfLeadingZeros(number);
  }
}
