package org.cryptview.fs.btrfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.cryptview.fs.DamagedFiles;
import org.cryptview.fs.Seal;
import org.cryptview.fs.SmallImages;
import org.cryptview.storage.MemoryStorage;

/** Finds the fields of the small Btrfs. Its nodes have 4 KiB, and each address in it is also the offset on its device. */
public final class BtrfsImage {
    private static final int HEADER = 101;

    final byte[] bytes = SmallImages.stored("small.btrfs");
    final DamagedFiles files = new DamagedFiles(bytes);
    private final ByteBuffer disk = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
    private final BtrfsVolume volume = new BtrfsVolume(new MemoryStorage(bytes), warning -> {});

    BtrfsImage() throws IOException {}

    /** Without their checksums, damage to the compressed files reaches the code that unpacks them. */
    public static byte[] withUncheckedCompression() throws IOException {
        BtrfsImage image = new BtrfsImage();
        image.dropChecksumsOfCompressedFiles();
        return image.bytes;
    }

    void dropChecksumsOfCompressedFiles() throws IOException {
        for (String name : List.of("zlib", "lzo", "zstd")) {
            Seal.change(bytes, offsetOf(name + ":1") + 64, new byte[] {1});
        }
    }

    /**
     * A place is "super", "node" for the top of the files' tree, or an item. That is PATH:TYPE for the first of a file's, or "chunk", "root" or
     * "sums" for one in another tree. After an item, ":leaf" is the leaf that has it, ":key" its key, and ":data" the data that an extent leads to.
     */
    int offsetOf(String place) throws IOException {
        String[] parts = place.split(":", -1);
        BtrfsTree top = volume.roots().tree(RootTree.TOP);
        String part = parts[parts.length - 1];
        return switch (parts[0]) {
            case "super" -> 65_536;
            case "node" -> (int) top.root().address();
            case "chunk" ->
                offsetOf(
                        new BtrfsTree(volume, volume.superblock.chunkTree()),
                        new ItemKey(256, ItemKey.CHUNK_ITEM, 5 << 20),
                        part);
            case "root" -> offsetOf(volume.roots().tree(), new ItemKey(RootTree.TOP, ItemKey.ROOT_ITEM, 0), part);
            case "sums" ->
                offsetOf(
                        volume.roots().tree(7),
                        volume.roots()
                                .tree(7)
                                .around(new ItemKey(-10, ItemKey.EXTENT_CSUM, offsetOf("numbers:108:data")))
                                .floor()
                                .orElseThrow()
                                .key(),
                        part);
            default ->
                offsetOf(
                        top,
                        top.first(files.numberOf(parts[0]), Integer.parseInt(parts[1]))
                                .orElseThrow()
                                .key(),
                        part);
        };
    }

    private int offsetOf(BtrfsTree tree, ItemKey key, String part) throws IOException {
        TreeBlock.Pointer pointer = tree.root();
        while (pointer.level() > 0) {
            pointer = volume.block(pointer).child(volume.block(pointer).floor(key));
        }
        int leaf = (int) pointer.address();
        int item = leaf + HEADER + 25 * volume.block(pointer).floor(key);
        int data = leaf + HEADER + disk.getInt(item + ItemKey.LENGTH);
        return switch (part) {
            case "leaf" -> leaf;
            case "key" -> item;
            case "data" -> (int) disk.getLong(data + 21);
            default -> data;
        };
    }
}
