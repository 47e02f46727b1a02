package org.cryptview.fs.btrfs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;

/**
 * A struct btrfs_dir_item: a name in a directory, or an extended attribute.
 *
 * @param target the key of an inode, or of a subvolume's root
 */
record DirItem(ItemKey target, int type, String name, DiskFields value) {
    private static final int DATA_LEN = 25;
    private static final int NAME_LEN = 27;
    private static final int TYPE = 29;
    private static final int NAME = 30;
    static final int LONGEST_NAME = 255;

    /** Names that have the same hash share an item. */
    static List<DirItem> allIn(DiskFields item) throws CorruptionException {
        List<DirItem> all = new ArrayList<>(1);
        int at = 0;
        do {
            int nameLength = item.u16(at + NAME_LEN);
            item.require(nameLength > 0 && nameLength <= LONGEST_NAME, "has a name of an impossible length");
            DiskFields value = item.slice(at + NAME + nameLength, item.u16(at + DATA_LEN));
            all.add(new DirItem(ItemKey.at(item, at), item.u8(at + TYPE), item.latin1(at + NAME, nameLength), value));
            at += NAME + nameLength + value.length();
        } while (at < item.length());
        return all;
    }

    /** Among an inode's items of a type, by the name's hash. */
    static Optional<DirItem> find(BtrfsTree tree, long inode, int type, String name) throws IOException {
        Optional<DiskFields> item =
                name.isEmpty() ? Optional.empty() : tree.get(new ItemKey(inode, type, hashOf(name)));
        return item.isEmpty()
                ? Optional.empty()
                : allIn(item.get()).stream()
                        .filter(one -> one.name().equals(name))
                        .findFirst();
    }

    /** CRC-32C from the state ~1, without its last inversion. The usual state is ~0, and the difference is the first byte's lowest bit. */
    private static long hashOf(String name) {
        byte[] bytes = name.getBytes(ISO_8859_1);
        bytes[0] ^= 1;
        CRC32C sum = new CRC32C();
        sum.update(bytes);
        return Integer.toUnsignedLong(~(int) sum.getValue());
    }
}
