package org.cryptview.fs.btrfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOFunction;
import org.cryptview.fs.reading.RecentValues;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** Reads tree blocks and data by their logical addresses. Where a copy fails its checksum, the next is taken. */
final class BtrfsVolume {
    private static final long CHUNKS_OBJECT = 256;
    private static final long CHECKSUMS_OBJECT = -10;
    private static final long CHECKSUM_TREE = 7;
    private static final int CACHED_BYTES = 32 << 20;

    final BtrfsSuperblock superblock;
    final int sectorSize;
    private final Storage device;
    private final ChunkMap chunks;
    private final BtrfsChecksum checksum;
    private final RecentValues<TreeBlock.Pointer, TreeBlock> blocks;
    private final RootTree roots;
    private volatile @Nullable BtrfsTree checksums;

    BtrfsVolume(Storage device, Consumer<String> warnings) throws IOException {
        this.device = device;
        this.superblock = BtrfsSuperblock.read(device);
        superblock.check();
        int nodeSize = superblock.nodeSize();
        this.sectorSize = superblock.sectorSize();
        this.checksum = superblock.checksum();
        this.blocks = new RecentValues<>(CACHED_BYTES, block -> nodeSize);
        this.chunks = new ChunkMap(superblock, device.size());
        this.roots = new RootTree(this, new BtrfsTree(this, superblock.rootTree()));
        new BtrfsTree(this, superblock.chunkTree()).forEach(CHUNKS_OBJECT, ItemKey.CHUNK_ITEM, item -> {
            chunks.add(item.key().offset(), item.data());
            return true;
        });
        if (superblock.devices() > 1) {
            warnings.accept("this is one of the " + superblock.devices()
                    + " devices of its file system, so a file that has no copy on it cannot be read");
        }
    }

    RootTree roots() {
        return roots;
    }

    TreeBlock block(TreeBlock.Pointer pointer) throws IOException {
        return blocks.get(pointer, () -> {
            int size = superblock.nodeSize();
            return fromAnyCopy(chunks.copiesOf(pointer.address(), size), copy -> {
                if (copy.length() < size) {
                    throw new CorruptionException("a tree block lies across two stripes");
                }
                return new TreeBlock(device.read(copy.start(), size), pointer, superblock);
            });
        });
    }

    /** Fills a buffer, which begins at its index 0, from any address. */
    void readData(long address, ByteBuffer target, boolean hasChecksums) throws IOException {
        for (int done = 0; done < target.limit(); ) {
            int skipped = (int) ((address + done) % sectorSize);
            int left = target.limit() - done;
            if (skipped == 0 && left >= sectorSize) {
                done += readSectors(address + done, target.slice(done, left - left % sectorSize), hasChecksums);
            } else {
                ByteBuffer sector = ByteBuffer.allocate(sectorSize);
                readSectors(address + done - skipped, sector, hasChecksums);
                int length = Math.min(left, sectorSize - skipped);
                target.put(done, sector, skipped, length);
                done += length;
            }
        }
    }

    /** Reads as many as lie together and have their checksums together, and returns their length. */
    private int readSectors(long address, ByteBuffer target, boolean hasChecksums) throws IOException {
        ByteBuffer sums = hasChecksums ? checksumsFrom(address) : ByteBuffer.allocate(0);
        List<Run> copies = chunks.copiesOf(
                address,
                hasChecksums
                        ? Math.min(target.limit(), (long) sums.limit() / checksum.length * sectorSize)
                        : target.limit());
        int length = (int) copies.get(0).length();
        fromAnyCopy(copies, copy -> {
            device.read(copy.start(), target.slice(0, length));
            return true;
        });
        ByteBuffer sector = target.duplicate();
        for (int at = 0; hasChecksums && at < length; at += sectorSize) {
            int sumAt = at / sectorSize * checksum.length;
            if (!checksum.matches(sector.limit(at + sectorSize).position(at), sums, sumAt)) {
                mend(address + at, target.slice(at, sectorSize), sums, sumAt);
            }
        }
        return length;
    }

    private void mend(long address, ByteBuffer sector, ByteBuffer sums, int sumAt) throws IOException {
        fromAnyCopy(chunks.copiesOf(address, sectorSize), copy -> {
            device.read(copy.start(), sector.clear());
            if (!checksum.matches(sector.clear(), sums, sumAt)) {
                throw new CorruptionException("the data at " + address + " does not match its checksum");
            }
            return true;
        });
    }

    /** Those of the sector at an address, and of some that follow it. */
    private ByteBuffer checksumsFrom(long address) throws IOException {
        BtrfsTree tree = checksums;
        if (tree == null) {
            tree = roots.tree(CHECKSUM_TREE);
            checksums = tree;
        }
        ItemKey key = new ItemKey(CHECKSUMS_OBJECT, ItemKey.EXTENT_CSUM, address);
        Optional<BtrfsTree.Item> item =
                tree.around(key).floor().filter(found -> found.key().isLike(key));
        long distance = item.isEmpty() ? -1 : address - item.get().key().offset();
        if (distance < 0
                || distance % sectorSize != 0
                || distance / sectorSize >= item.orElseThrow().data().length() / checksum.length) {
            throw new CorruptionException("the data at " + address + " has no checksum");
        }
        return item.orElseThrow()
                .data()
                .from((int) (distance / sectorSize) * checksum.length)
                .view()
                .order(LITTLE_ENDIAN);
    }

    /** If all fail, it is the last one's failure that is told. */
    private static <T> T fromAnyCopy(List<Run> copies, IOFunction<Run, T> reader) throws IOException {
        for (Run copy : copies.subList(0, copies.size() - 1)) {
            try {
                return reader.apply(copy);
            } catch (IOException bad) {
                // The next copy may be sound.
            }
        }
        return reader.apply(copies.get(copies.size() - 1));
    }
}
