package org.cryptview.fs.ext4.directory;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileType;

/** A block of struct ext2_dir_entry_2. Each record reaches to the next, and so may have room to spare. */
final class EntryBlock {
    static final int HEADER = 8;

    private static final int RECORD_LENGTH = 4;
    private static final int NAME_LENGTH = 6;
    private static final int TYPE = 7;

    /** The record that holds a block's checksum. */
    private static final int TAIL = 12;

    private static final byte TAIL_TYPE = (byte) 0xde;

    private final ExtSuperblock superblock;
    private final int directory;
    private final ByteBuffer bytes;

    EntryBlock(ExtSuperblock superblock, int directory, byte[] content) {
        this.superblock = superblock;
        this.directory = directory;
        this.bytes = ByteBuffer.wrap(content).order(LITTLE_ENDIAN);
    }

    /** A new block with these entries, which must fit. */
    static EntryBlock of(ExtSuperblock superblock, int directory, List<ExtDirEntry> entries) {
        EntryBlock block = new EntryBlock(superblock, directory, new byte[superblock.blockSize()]);
        block.fill(entries, block.room());
        if (block.room() < superblock.blockSize()) {
            block.setLength(block.room(), TAIL);
            block.bytes.put(block.room() + TYPE, TAIL_TYPE);
        }
        return block;
    }

    /** Records that fill so many bytes, with no checksum after them. A tree's node hides in the last one's spare room. */
    static EntryBlock withoutTail(ExtSuperblock superblock, int directory, List<ExtDirEntry> entries, int length) {
        EntryBlock block = new EntryBlock(superblock, directory, new byte[length]);
        block.fill(entries, length);
        return block;
    }

    /** The bytes that an entry takes. */
    static int lengthFor(String name) {
        return lengthFor(name.length());
    }

    byte[] array() {
        return bytes.array();
    }

    /** The bytes that entries can take. */
    int room() {
        return bytes.limit() - (superblock.has(Feature.METADATA_CSUM) ? TAIL : 0);
    }

    /** Each has as its position this number, plus its offset. */
    List<ExtDirEntry> entries(long firstPosition) throws CorruptionException {
        List<ExtDirEntry> entries = new ArrayList<>();
        for (int at = 0; at < bytes.limit(); at = next(at)) {
            if (isUsed(at)) {
                entries.add(entry(at, firstPosition));
            }
        }
        return entries;
    }

    /** The entry has its offset as its position. */
    Optional<ExtDirEntry> find(String name) throws CorruptionException {
        byte[] wanted = name.getBytes(ISO_8859_1);
        for (int at = 0; at < bytes.limit(); at = next(at)) {
            if (isUsed(at)
                    && nameLength(at) == wanted.length
                    && Arrays.equals(wanted, 0, wanted.length, array(), at + HEADER, at + HEADER + wanted.length)) {
                return Optional.of(entry(at, 0));
            }
        }
        return Optional.empty();
    }

    /** Returns false if no record has the room. No other entry moves. */
    boolean add(ExtDirEntry entry) throws CorruptionException {
        for (int at = 0; at < room(); at = next(at)) {
            int used = isUsed(at) ? lengthFor(nameLength(at)) : 0;
            int spare = next(at) - at - used;
            if (spare >= lengthFor(entry.name())) {
                if (used > 0) {
                    setLength(at, used);
                }
                put(at + used, entry, spare);
                return true;
            }
        }
        return false;
    }

    /** Has the entry at an offset name another inode. */
    void replace(int offset, ExtDirEntry entry) throws CorruptionException {
        put(offset, entry, next(offset) - offset);
    }

    /** The record before takes its room. Like Linux, we wipe the name. */
    void remove(int offset) throws CorruptionException {
        int end = next(offset);
        int before = 0;
        while (next(before) < offset) {
            before = next(before);
        }
        Arrays.fill(array(), offset, end, (byte) 0);
        setLength(before, end - before);
    }

    private void fill(List<ExtDirEntry> entries, int end) {
        int at = 0;
        int last = 0;
        for (ExtDirEntry entry : entries) {
            put(at, entry, lengthFor(entry.name()));
            last = at;
            at += lengthFor(entry.name());
        }
        setLength(last, end - last);
    }

    private void put(int at, ExtDirEntry entry, int length) {
        bytes.putInt(at, entry.inode())
                .put(at + NAME_LENGTH, (byte) entry.name().length())
                .put(at + TYPE, (byte)
                        (superblock.has(Feature.FILETYPE) ? entry.type().entryCode() : 0))
                .put(at + HEADER, entry.name().getBytes(ISO_8859_1));
        setLength(at, length);
    }

    private ExtDirEntry entry(int at, long firstPosition) throws CorruptionException {
        if (!superblock.isOrdinaryInode(bytes.getInt(at)) || nameLength(at) == 0) {
            throw new CorruptionException(directory, "one of its entries has no name, or no possible inode");
        }
        return new ExtDirEntry(
                new String(array(), at + HEADER, nameLength(at), ISO_8859_1),
                bytes.getInt(at),
                FileType.ofEntryCode(Byte.toUnsignedInt(bytes.get(at + TYPE))),
                firstPosition + at);
    }

    private boolean isUsed(int at) throws CorruptionException {
        next(at);
        return bytes.getInt(at) != 0;
    }

    /** Checks the record at an offset, and returns that of the next. A block of 64 KiB has one byte more than 16 bits can say. */
    private int next(int at) throws CorruptionException {
        int stored = at + HEADER <= bytes.limit() ? bytes.getChar(at + RECORD_LENGTH) : 0;
        int length = stored == 0xffff ? 0x1_0000 : stored;
        if (length < HEADER || length % 4 != 0 || length < lengthFor(nameLength(at)) || at + length > bytes.limit()) {
            throw new CorruptionException(directory, "one of its entries is " + length + " bytes long");
        }
        return at + length;
    }

    private void setLength(int at, int length) {
        bytes.putChar(at + RECORD_LENGTH, (char) Math.min(length, 0xffff));
    }

    private int nameLength(int at) {
        return Byte.toUnsignedInt(bytes.get(at + NAME_LENGTH));
    }

    private static int lengthFor(int nameLength) {
        return (HEADER + nameLength + 3) & ~3;
    }
}
