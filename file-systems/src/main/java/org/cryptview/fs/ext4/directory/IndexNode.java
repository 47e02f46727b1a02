package org.cryptview.fs.ext4.directory;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.CorruptionException;

/**
 * A node of a directory's hash tree: pairs of the least hash in a child, and that child's block. The first pair has the
 * node's limit and count in place of a hash. A node also remembers which child a search has chosen.
 */
final class IndexNode {
    /** The root's pairs follow ".", ".." and a struct dx_root_info. */
    private static final int ROOT_PAIRS = 32;

    private static final int HASH_VERSION = 28;
    private static final int INFO_LENGTH = 29;
    private static final int LEVELS_BELOW = 30;
    private static final int PAIR = 8;
    private static final int BLOCK_BITS = 0x0fff_ffff;

    /** Legacy, half MD4 and TEA. The fourth is only for directories that are encrypted. */
    private static final int HASH_VERSIONS = 3;

    private final DirectoryFile file;
    private final long block;
    private final ByteBuffer bytes;
    private final int pairs;
    private int chosen;

    private IndexNode(DirectoryFile file, long block, byte[] content) {
        this.file = file;
        this.block = block;
        this.bytes = ByteBuffer.wrap(content).order(LITTLE_ENDIAN);
        this.pairs = block == 0 ? ROOT_PAIRS : EntryBlock.HEADER;
    }

    static IndexNode read(DirectoryFile file, long block) throws IOException {
        IndexNode node = new IndexNode(file, block, file.read(block).array());
        boolean soundRoot = block != 0
                || (node.hashVersion() < HASH_VERSIONS
                        && node.bytes.get(INFO_LENGTH) == PAIR
                        && node.levels() <= mostLevels(file.superblock()));
        if (!soundRoot
                || node.bytes.getChar(node.pairs) != node.limit()
                || node.count() == 0
                || node.count() > node.limit()) {
            throw file.damage("block " + block + " of the directory's index is not sound");
        }
        return node;
    }

    static int mostLevels(ExtSuperblock superblock) {
        return superblock.has(Feature.LARGE_DIR) ? 3 : 2;
    }

    static boolean canHashWith(int version) {
        return version < HASH_VERSIONS;
    }

    /** Makes the directory's first block a root with one leaf. */
    static void writeRoot(DirectoryFile file, int parent, long leaf) throws IOException {
        IndexNode root = blank(file, 0, file.dots(parent));
        root.bytes
                .put(HASH_VERSION, (byte) file.superblock().defaultHashVersion())
                .put(INFO_LENGTH, (byte) PAIR);
        root.keepOnly(leaf);
    }

    /** Of the root. */
    int hashVersion() {
        return Byte.toUnsignedInt(bytes.get(HASH_VERSION));
    }

    /** Of the root: how many nodes lie on the way to a leaf. */
    int levels() {
        return Byte.toUnsignedInt(bytes.get(LEVELS_BELOW)) + 1;
    }

    boolean isFull() {
        return count() == limit();
    }

    /** Chooses the last child whose least hash is at most this one. */
    void choose(long hash) {
        int low = 1;
        int high = count() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            if (hashAt(middle) > hash) {
                high = middle - 1;
            } else {
                low = middle + 1;
            }
        }
        chosen = low - 1;
    }

    /** The least hash in the child after the chosen one, if this node has one. */
    OptionalLong nextHash() {
        return chosen + 1 < count() ? OptionalLong.of(hashAt(chosen + 1)) : OptionalLong.empty();
    }

    void chooseNext() {
        chosen++;
    }

    long chosenBlock() throws CorruptionException {
        long child = bytes.getInt(offsetOf(chosen) + Integer.BYTES) & BLOCK_BITS;
        if (child == 0 || child == block) {
            throw file.damage("the directory's index leads back to itself");
        }
        return child;
    }

    /** Adds a child after the chosen one, and writes the node. */
    void insert(long leastHash, long child) throws IOException {
        int at = offsetOf(chosen + 1);
        System.arraycopy(bytes.array(), at, bytes.array(), at + PAIR, offsetOf(count()) - at);
        bytes.putInt(at, (int) leastHash).putInt(at + Integer.BYTES, (int) child);
        write(count() + 1);
    }

    /** Gives the upper half of its children to a new node, which the parent takes in. */
    void splitUnder(IndexNode parent) throws IOException {
        int half = count() / 2;
        parent.insert(hashAt(half), appendCopy(half));
        write(half);
    }

    /** Of the root: gives all its children to a new node beneath it. */
    void addLevel() throws IOException {
        long child = appendCopy(0);
        bytes.put(LEVELS_BELOW, (byte) levels());
        keepOnly(child);
    }

    private long appendCopy(int from) throws IOException {
        IndexNode copy = blank(file, file.length(), List.of());
        copy.bytes.put(copy.pairs, bytes.array(), offsetOf(from), (count() - from) * PAIR);
        copy.setCount(count() - from);
        return file.append(copy.bytes.array());
    }

    private static IndexNode blank(DirectoryFile file, long block, List<ExtDirEntry> entries) {
        ExtSuperblock superblock = file.superblock();
        return new IndexNode(
                file,
                block,
                EntryBlock.withoutTail(superblock, file.inode().number(), entries, superblock.blockSize())
                        .array());
    }

    private void keepOnly(long child) throws IOException {
        bytes.putInt(pairs + Integer.BYTES, (int) child);
        write(1);
    }

    private void write(int count) throws IOException {
        setCount(count);
        file.write(block, bytes.array());
    }

    private void setCount(int count) {
        bytes.putChar(pairs, (char) limit()).putChar(pairs + Character.BYTES, (char) count);
    }

    private int count() {
        return bytes.getChar(pairs + Character.BYTES);
    }

    /** A checksum takes the room of one pair. */
    private int limit() {
        return (bytes.limit() - pairs) / PAIR - (file.superblock().has(Feature.METADATA_CSUM) ? 1 : 0);
    }

    private long hashAt(int index) {
        return Integer.toUnsignedLong(bytes.getInt(offsetOf(index)));
    }

    private int offsetOf(int index) {
        return pairs + index * PAIR;
    }
}
