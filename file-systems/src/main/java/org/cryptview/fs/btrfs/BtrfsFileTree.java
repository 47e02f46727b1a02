package org.cryptview.fs.btrfs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.cryptview.fs.reading.SkippedDamage;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.SpaceUsage;

/** An open Btrfs, to be read: one subvolume, with those that lie in it. */
final class BtrfsFileTree implements FileTree, Capabilities.Holes, Capabilities.Attributes, Capabilities.Subvolumes {
    private static final int ENTRIES_PER_LISTING = 128;
    private static final int LONGEST_LINK = 4095;

    /** Linux's limit for the list of a file's attributes. */
    private static final int LONGEST_LIST = 65_536;

    /** The position of "..". Each name has its index plus one, and those begin at 2. */
    private static final int DOTS = 2;

    private static final int MODE_OF_EMPTY_DIRECTORY = FileType.DIRECTORY.modeBits() | 0b111_101_101;

    private final BtrfsVolume volume;
    private final SubvolumeTable subvolumes;
    private final FileExtents extents;

    private final FileId root = new FileId(RootTree.FIRST_FREE, 0);

    BtrfsFileTree(BtrfsVolume volume, long subvolume) throws IOException {
        this.volume = volume;
        this.subvolumes = new SubvolumeTable(volume.roots(), subvolume);
        this.extents = new FileExtents(volume);
        if (inode(root).type() != FileType.DIRECTORY) {
            throw new CorruptionException("it has no top directory");
        }
    }

    /** The ID of the subvolume whose top a directory is. */
    long subvolumeAt(FileId directory) throws IOException {
        SubvolumeTable.Subvolume subvolume = subvolumes.of(directory);
        if (subvolume.tree().isEmpty() || !subvolume.top().equals(directory)) {
            throw new RefusedException(Refusal.EINVAL);
        }
        return subvolume.id();
    }

    @Override
    public FileId root() {
        return root;
    }

    @Override
    public int blockSize() {
        return volume.sectorSize;
    }

    @Override
    public int longestName() {
        return DirItem.LONGEST_NAME;
    }

    @Override
    public SpaceUsage usage() throws IOException {
        return volume.superblock.usage();
    }

    /** The empty directory in a subvolume's place has no inode, and takes after its parent. */
    @Override
    public FileStatus status(FileId file) throws IOException {
        if (treeOf(file).isPresent()) {
            return inode(file).status(file);
        }
        FileStatus parent = parent(file);
        return new FileStatus(
                file,
                MODE_OF_EMPTY_DIRECTORY,
                1,
                parent.user(),
                parent.group(),
                0,
                0,
                0,
                0,
                parent.accessed(),
                parent.modified(),
                parent.changed());
    }

    @Override
    public Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException {
        Optional<DirItem> item = find(directory, ItemKey.DIR_ITEM, name.latin1());
        return item.isEmpty()
                ? Optional.empty()
                : Optional.of(statusOfChild(directory, targetOf(directory, item.get())));
    }

    @Override
    public FileStatus parent(FileId directory) throws IOException {
        return status(parentOf(directory));
    }

    @Override
    public List<DirectoryEntry> list(FileId directory, long after) throws IOException {
        return SkippedDamage.list(after, (position, skipped) -> list(directory, position, skipped));
    }

    private List<DirectoryEntry> list(FileId directory, long after, Consumer<IOException> skipped) throws IOException {
        List<DirectoryEntry> entries = new ArrayList<>();
        if (after < DOTS) {
            entries.add(new DirectoryEntry(FileName.DOT, directory.number(), FileType.DIRECTORY, 1));
            entries.add(new DirectoryEntry(FileName.DOT_DOT, parentOf(directory).number(), FileType.DIRECTORY, DOTS));
            entries.subList(0, (int) after).clear();
        }
        long inode = SubvolumeTable.inodeOf(directory);
        Optional<BtrfsTree> tree = treeOf(directory);
        if (tree.isPresent()) {
            tree.get()
                    .scan(
                            new ItemKey(inode, ItemKey.DIR_INDEX, Math.max(DOTS, after)),
                            new ItemKey(inode, ItemKey.DIR_INDEX, Long.MAX_VALUE - 1),
                            item -> addEntry(directory, item, entries) < ENTRIES_PER_LISTING,
                            skipped::accept);
        }
        return entries;
    }

    @Override
    public Optional<FileStatus> statusOfListed(FileId directory, DirectoryEntry entry) throws IOException {
        return entry.type() == FileType.UNKNOWN
                ? Optional.empty()
                : Optional.of(statusOfChild(directory, new FileId(entry.number(), 0)));
    }

    /** Its target is its content. */
    @Override
    public FilePath readLink(FileId link) throws IOException {
        BtrfsInode inode = inode(link);
        inode.fields().require(inode.size() > 0 && inode.size() <= LONGEST_LINK, "is a link of an impossible length");
        ByteBuffer bytes = ByteBuffer.allocate((int) inode.size());
        extents.contentOf(inode).read(0, bytes);
        String target = new String(bytes.array(), ISO_8859_1);
        inode.fields().require(target.indexOf('\0') < 0, "is a link whose target is not as long as its size says");
        return new FilePath(target);
    }

    @Override
    public void read(FileId file, long position, ByteBuffer target) throws IOException {
        extents.contentOf(inode(file)).read(position, target);
    }

    @Override
    public long nextData(FileId file, long position) throws IOException {
        return treeOf(file).isEmpty() ? 0 : extents.contentOf(inode(file)).next(position, false);
    }

    @Override
    public long nextHole(FileId file, long position) throws IOException {
        return treeOf(file).isEmpty() ? 0 : extents.contentOf(inode(file)).next(position, true);
    }

    @Override
    public List<String> attributeNames(FileId file) throws IOException {
        List<String> names = new ArrayList<>();
        AtomicInteger length = new AtomicInteger();
        Optional<BtrfsTree> tree = treeOf(file);
        if (tree.isPresent()) {
            tree.get().forEach(SubvolumeTable.inodeOf(file), ItemKey.XATTR_ITEM, item -> {
                for (DirItem attribute : DirItem.allIn(item.data())) {
                    names.add(attribute.name());
                    if (length.addAndGet(attribute.name().length() + 1) > LONGEST_LIST) {
                        throw new RefusedException(Refusal.E2BIG);
                    }
                }
                return true;
            });
        }
        return names;
    }

    @Override
    public Optional<byte[]> attribute(FileId file, String name) throws IOException {
        Optional<DirItem> item = find(file, ItemKey.XATTR_ITEM, name);
        return item.isEmpty()
                ? Optional.empty()
                : Optional.of(item.get().value().copyOf(0, item.get().value().length()));
    }

    @Override
    public List<Long> subvolumes(int most) throws IOException {
        return volume.roots().subvolumes(most);
    }

    @Override
    public long defaultSubvolume() throws IOException {
        return volume.roots().defaultSubvolume();
    }

    @Override
    public FilePath pathOfSubvolume(long number) throws IOException {
        return volume.roots().pathOf(number);
    }

    @Override
    public void close() {}

    private Optional<BtrfsTree> treeOf(FileId file) {
        return subvolumes.of(file).tree();
    }

    private BtrfsInode inode(FileId file) throws IOException {
        return BtrfsInode.read(treeOf(file).orElseThrow(), SubvolumeTable.inodeOf(file));
    }

    private Optional<DirItem> find(FileId file, int type, String name) throws IOException {
        Optional<BtrfsTree> tree = treeOf(file);
        return tree.isEmpty() ? Optional.empty() : DirItem.find(tree.get(), SubvolumeTable.inodeOf(file), type, name);
    }

    /** A name that leads nowhere is still listed, and fails when it is looked up. Returns the count of entries. */
    private int addEntry(FileId directory, BtrfsTree.Item index, List<DirectoryEntry> entries) throws IOException {
        DirItem item = DirItem.allIn(index.data()).get(0);
        FileName name = new FileName(item.name());
        long position = index.key().offset() + 1;
        try {
            entries.add(new DirectoryEntry(
                    name, targetOf(directory, item).number(), FileType.ofEntryCode(item.type()), position));
        } catch (IOException damage) {
            entries.add(new DirectoryEntry(name, directory.number(), FileType.UNKNOWN, position));
        }
        return entries.size();
    }

    private FileId targetOf(FileId directory, DirItem item) throws IOException {
        long number = item.target().objectId();
        return switch (item.target().type()) {
            case ItemKey.INODE_ITEM -> subvolumes.of(directory).fileOf(number);
            case ItemKey.ROOT_ITEM ->
                subvolumes.reach(directory, item.name(), number).top();
            default -> throw new CorruptionException("a name leads neither to a file nor to a subvolume");
        };
    }

    /** A directory must name its parent in turn, so that directories cannot run in a circle. */
    private FileStatus statusOfChild(FileId directory, FileId child) throws IOException {
        FileStatus status = status(child);
        if (status.links() == 0
                || child.equals(root)
                || (status.type() == FileType.DIRECTORY && !parentOf(child).equals(directory))) {
            throw new CorruptionException(
                    "inode " + SubvolumeTable.inodeOf(child) + " is not the file that a directory takes it for");
        }
        return status;
    }

    private FileId parentOf(FileId directory) throws IOException {
        SubvolumeTable.Subvolume subvolume = subvolumes.of(directory);
        return subvolume.top().equals(directory)
                ? new FileId(subvolume.parent(), 0)
                : subvolume.fileOf(RootTree.placeOfDirectory(
                                subvolume.id(), subvolume.tree().orElseThrow(), SubvolumeTable.inodeOf(directory))
                        .directory());
    }
}
