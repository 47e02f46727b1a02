package org.cryptview.fs.fatcore;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;

/** The slots of one directory as the disk has them, up to the mark for their end, and the changes that are yet to be written. */
final class SlotFile {
    private static final int SLOT = EntrySet.SLOT;
    private static final int SMALLEST_READ = 4096;

    private final ClusterHeap heap;
    private final DirectoryFormat format;
    private final Optional<Run> fixed;
    private final Chain chain;
    private final BitSet changedSectors = new BitSet();
    private byte[] image = new byte[0];
    private int end;

    /** The chain of a fixed top directory is empty. Any other may grow while this is in use. */
    SlotFile(FatVolume volume, Chain chain) throws IOException {
        this.heap = volume.heap();
        this.format = volume.directories();
        this.fixed = chain.count() == 0 ? volume.fixedRoot() : Optional.empty();
        this.chain = chain;
        while (end < capacity() && firstByte(end) != 0) {
            end++;
        }
    }

    /** The chain of the directory that a set stands for, or that of the top directory. */
    static Chain chainOf(FatVolume volume, Optional<EntrySet> set) throws IOException {
        if (set.isEmpty() && volume.fixedRoot().isPresent()) {
            return new Chain();
        }
        long most = volume.heap().clustersFor((long) volume.directories().mostSlots() * SLOT);
        if (set.isPresent() && volume.describesAllocations()) {
            if (set.get().size == 0) {
                throw new CorruptionException("a folder has no clusters");
            }
            checkLength(volume.heap().clustersFor(set.get().size) <= most, volume);
            return volume.table().chainOf(set.get().firstCluster, set.get().size, set.get().contiguous);
        }
        Chain chain =
                volume.table().follow(set.map(entry -> entry.firstCluster).orElse(volume.rootCluster()), most + 1);
        checkLength(chain.count() <= most, volume);
        return chain;
    }

    /** In slots. */
    int capacity() {
        return (int)
                Math.min(format.mostSlots(), fixed.map(Run::length).orElse(chain.count() * heap.clusterSize()) / SLOT);
    }

    boolean canGrow() {
        return fixed.isEmpty();
    }

    /** The first slot that has never been used. */
    int end() {
        return end;
    }

    ParsedSlots parse() {
        return format.parse(view(0, end));
    }

    byte firstByte(int slot) throws IOException {
        load(slot + 1);
        return image[slot * SLOT];
    }

    /** Returns whether that has changed anything. */
    boolean setParent(long parentCluster) {
        ByteBuffer dots = copyOf(0, Math.min(2, end));
        format.setParent(dots, parentCluster);
        boolean differs = !dots.equals(view(0, dots.limit() / SLOT));
        put(0, dots);
        return differs;
    }

    /** The slots after the mark for the end that are not zeros, as they should be. It is damage if a file is among them. */
    List<Integer> usedBeyondEnd() throws IOException {
        List<Integer> used = new ArrayList<>();
        for (int slot = end; slot < capacity(); slot++) {
            if (firstByte(slot) != 0) {
                used.add(slot);
                ParsedSlots alone = format.parse(view(slot, 1));
                if (!alone.files().isEmpty() || !alone.damage().isEmpty()) {
                    throw new CorruptionException("a folder has entries after its end");
                }
            }
        }
        return used;
    }

    /** Moves the end, over slots that are then deleted ones. */
    void extendTo(int slot) throws IOException {
        for (; end < slot; end++) {
            load(end + 1);
            wipe(end);
            image[end * SLOT] = format.deleted((byte) 0);
            if (end + 1 < capacity() && firstByte(end + 1) != 0) {
                wipe(end + 1);
            }
        }
    }

    /** Makes a slot at or beyond the end all zeros. */
    void wipe(int slot) {
        Arrays.fill(image, slot * SLOT, (slot + 1) * SLOT, (byte) 0);
        markChanged(slot);
    }

    void delete(int slot) {
        if (format.isInUse(image[slot * SLOT])) {
            image[slot * SLOT] = format.deleted(image[slot * SLOT]);
            markChanged(slot);
        }
    }

    /** Ends a file by the write of one sector. Its slots in any other become orphans. */
    void deletePrimarySector(EntrySet set) {
        IntStream.range(set.firstSlot, set.endSlot())
                .filter(slot -> isInPrimarySector(set, slot))
                .forEach(this::delete);
    }

    /** Writes all of a new set but the sector that makes its file exist. */
    void prepare(EntrySet set) {
        if (!set.liesInOneSector()) {
            ByteBuffer slots = encoded(set);
            for (int slot = set.firstSlot; slot < set.endSlot(); slot++) {
                if (!isInPrimarySector(set, slot)) {
                    put(slot, slots.slice((slot - set.firstSlot) * SLOT, SLOT));
                }
            }
        }
    }

    void add(EntrySet set) {
        put(set.firstSlot, encoded(set));
    }

    /** Changes the slots that a set has. */
    void edit(EntrySet set, Consumer<ByteBuffer> change) {
        ByteBuffer copy = copyOf(set.firstSlot, set.slots);
        change.accept(copy);
        put(set.firstSlot, copy);
    }

    /** Only the slots that differ count as changed. */
    void put(int firstSlot, ByteBuffer slots) {
        for (int i = 0; i < slots.limit() / SLOT; i++) {
            if (!view(firstSlot + i, 1).equals(slots.slice(i * SLOT, SLOT))) {
                slots.get(i * SLOT, image, (firstSlot + i) * SLOT, SLOT);
                markChanged(firstSlot + i);
            }
        }
    }

    /** Returns whether there was anything to write. */
    boolean flush() throws IOException {
        boolean changed = !changedSectors.isEmpty();
        for (int first = changedSectors.nextSetBit(0); first >= 0; ) {
            int after = changedSectors.nextClearBit(first);
            transfer(first * ClusterHeap.SECTOR, Math.min(image.length, after * ClusterHeap.SECTOR), image, true);
            first = changedSectors.nextSetBit(after);
        }
        changedSectors.clear();
        return changed;
    }

    private boolean isInPrimarySector(EntrySet set, int slot) {
        return slot / EntrySet.SLOTS_PER_SECTOR == format.primarySlot(set) / EntrySet.SLOTS_PER_SECTOR;
    }

    private ByteBuffer encoded(EntrySet set) {
        ByteBuffer slots = ByteBuffer.allocate(set.slots * SLOT).order(LITTLE_ENDIAN);
        format.write(set, slots);
        return slots;
    }

    private ByteBuffer copyOf(int firstSlot, int count) {
        return ByteBuffer.allocate(count * SLOT)
                .order(LITTLE_ENDIAN)
                .put(view(firstSlot, count))
                .flip();
    }

    private ByteBuffer view(int firstSlot, int count) {
        return ByteBuffer.wrap(image).slice(firstSlot * SLOT, count * SLOT).order(LITTLE_ENDIAN);
    }

    private void markChanged(int slot) {
        changedSectors.set(slot / EntrySet.SLOTS_PER_SECTOR);
    }

    /** A cluster can be far larger than what is used of it, so each read only doubles what is in memory. */
    private void load(int slots) throws IOException {
        if (slots * SLOT > image.length) {
            int length =
                    Math.min(capacity() * SLOT, Math.max(SMALLEST_READ, 2 * Integer.highestOneBit(slots * SLOT - 1)));
            byte[] longer = Arrays.copyOf(image, length);
            transfer(image.length, length, longer, false);
            image = longer;
        }
    }

    private void transfer(int from, int to, byte[] bytes, boolean writing) throws IOException {
        for (int at = from; at < to; ) {
            Run piece = fixed.isPresent()
                    ? heap.within(fixed.get().start() + at, to - at)
                    : chain.locate(heap, at, to - at);
            ByteBuffer buffer = ByteBuffer.wrap(bytes, at, (int) piece.length());
            if (writing) {
                heap.volume().write(piece.start(), buffer);
            } else {
                heap.volume().read(piece.start(), buffer);
            }
            at += (int) piece.length();
        }
    }

    /** FAT's limit is that of its specification, and exFAT's is ours. */
    private static void checkLength(boolean fits, FatVolume volume) throws IOException {
        if (!fits) {
            String finding = "a folder has more than " + volume.directories().mostSlots() + " entries";
            throw volume.describesAllocations() ? new UnsupportedException(finding) : new CorruptionException(finding);
        }
    }
}
