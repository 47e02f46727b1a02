package org.cryptview.fs.btrfs;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.UnreadableFileException;

/** The tree of all other trees. It knows the subvolumes, and where each has its name. */
record RootTree(BtrfsVolume volume, BtrfsTree tree) {
    /** The subvolume that holds all others. */
    static final long TOP = 5;

    /** The number of each subvolume's top directory, and of the first subvolume that a user makes. */
    static final long FIRST_FREE = 256;

    /** The numbers above are those of Btrfs's own trees. */
    private static final long LAST_FREE = -256;

    private static final long DIRECTORY_WITH_DEFAULT = 6;
    private static final int DEEPEST = 2048;

    /* The fields of struct btrfs_root_item, and of struct btrfs_root_ref and btrfs_inode_ref, each of which its name follows. */
    private static final int GENERATION = 160;
    private static final int BYTENR = 176;
    private static final int LEVEL = 238;
    private static final int ROOT_REF_NAME_LEN = 16;
    private static final int INODE_REF_NAME_LEN = 8;

    /** A name in a directory of a subvolume. */
    record Place(long subvolume, long directory, String name) {}

    /** A snapshot's key has the generation in which it was taken. */
    BtrfsTree tree(long id) throws IOException {
        ItemKey last = new ItemKey(id, ItemKey.ROOT_ITEM, -1);
        DiskFields item = tree.around(last)
                .floor()
                .filter(found -> found.key().isLike(last))
                .orElseThrow(() -> new CorruptionException("the tree " + Long.toUnsignedString(id) + " is missing"))
                .data();
        return new BtrfsTree(volume, new TreeBlock.Pointer(item.i64(BYTENR), item.i64(GENERATION), item.u8(LEVEL)));
    }

    long defaultSubvolume() throws IOException {
        return DirItem.find(tree, DIRECTORY_WITH_DEFAULT, ItemKey.DIR_ITEM, "default")
                .map(item -> item.target().objectId())
                .orElse(TOP);
    }

    /** The oldest that have a name, after the top. Those in a damaged leaf are passed over. */
    List<Long> subvolumes(int most) throws IOException {
        List<Long> found = new ArrayList<>(List.of(TOP));
        tree.scan(
                new ItemKey(FIRST_FREE, 0, 0),
                new ItemKey(LAST_FREE, 0, 0),
                item -> item.key().type() != ItemKey.ROOT_BACKREF
                        || (found.add(item.key().objectId()) && found.size() < most),
                damage -> {});
        return found;
    }

    /** One that has been deleted has none. */
    Optional<Place> placeOf(long subvolume) throws IOException {
        Optional<BtrfsTree.Item> reference = tree.first(subvolume, ItemKey.ROOT_BACKREF);
        return reference.isEmpty()
                ? Optional.empty()
                : Optional.of(new Place(
                        reference.get().key().offset(),
                        reference.get().data().i64(0),
                        nameAfter(reference.get().data(), ROOT_REF_NAME_LEN)));
    }

    /** Of a directory that is not its subvolume's top. */
    static Place placeOfDirectory(long subvolume, BtrfsTree files, long directory) throws IOException {
        BtrfsTree.Item reference = files.first(directory, ItemKey.INODE_REF)
                .orElseThrow(() -> new CorruptionException("a directory has no parent"));
        return new Place(subvolume, reference.key().offset(), nameAfter(reference.data(), INODE_REF_NAME_LEN));
    }

    FilePath pathOf(long subvolume) throws IOException {
        Deque<String> names = new ArrayDeque<>();
        Place place = new Place(subvolume, FIRST_FREE, "");
        while (place.subvolume() != TOP || place.directory() != FIRST_FREE) {
            if (names.size() == DEEPEST) {
                throw new CorruptionException("the parents of a subvolume run in a circle");
            }
            place = place.directory() == FIRST_FREE
                    ? placeOf(place.subvolume())
                            .orElseThrow(
                                    () -> new UnreadableFileException("there is no subvolume with the ID " + subvolume))
                    : placeOfDirectory(place.subvolume(), tree(place.subvolume()), place.directory());
            names.push(place.name());
        }
        return new FilePath("/" + String.join("/", names));
    }

    private static String nameAfter(DiskFields reference, int lengthAt) throws CorruptionException {
        return reference.latin1(lengthAt + Short.BYTES, reference.u16(lengthAt));
    }
}
