package org.cryptview.fs.ext4;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.cryptview.fs.ext4.library.ExtInode.numberOf;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.ext4.journal.CommitLog;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.space.BlockRange;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.Expectation;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.tree.WritableFileTree;
import org.cryptview.fs.writeback.FileLocks;
import org.cryptview.storage.Storage;

/** An open ext2, ext3 or ext4. It runs each operation under the locks that it needs, and hands it to the class that knows its rules. */
final class ExtFileTree
        implements WritableFileTree,
                Capabilities.Holes,
                Capabilities.AttributeChanges,
                Capabilities.Preallocation,
                Capabilities.HardLinks,
                Capabilities.Whiteouts,
                Capabilities.Flags,
                Capabilities.Trim {
    private static final int LONGEST_NAME = 255;

    private final Storage volume;
    private final ExtStructures structures;
    private final Ext2Filsys filsys;
    private final TransactionManager transactions;
    private final InodeLifetimes lifetimes;
    private final ExtendedAttributes attributes;
    private final StatusChanges statusChanges;
    private final Namespace namespace;
    private final FileContent content;
    private final FileSpace space;
    private final FileLocks fileLocks;
    private final FileId root;

    /** Marks a writable one as in use. */
    ExtFileTree(Storage volume, Ext2Filsys filsys, OpenOptions options) throws IOException {
        FileStatus top = filsys.inode(ExtInode.ROOT).status();
        if (top.type() != FileType.DIRECTORY || top.links() == 0) {
            throw new CorruptionException("it has no top directory");
        }
        this.root = top.id();
        this.volume = volume;
        this.filsys = filsys;
        this.structures = new ExtStructures(
                filsys,
                options.actsAsRoot().test(top)
                        || options.user() == filsys.superblock().privilegedUser());
        CommitLog log = structures.commitLog(volume);
        filsys.superblock().setClock(options.clock());
        filsys.superblock().countMount(options.clock().instant());
        filsys.superblock().recordKindOfHash();
        this.transactions = new TransactionManager(volume, structures, log, options);
        OrphanList orphans = new OrphanList(filsys, List.of());
        this.lifetimes = new InodeLifetimes(structures, transactions, orphans);
        this.attributes = new ExtendedAttributes(structures);
        this.statusChanges = new StatusChanges(filsys, attributes);
        this.namespace = new Namespace(structures, lifetimes, new FileCreation(structures, lifetimes, attributes));
        this.content = new FileContent(structures, transactions);
        this.space = new FileSpace(structures, transactions, orphans, content);
        this.fileLocks = new FileLocks(options.beforeBlocking());
    }

    @Override
    public FileId root() {
        return root;
    }

    @Override
    public boolean isWritable() {
        return filsys.isWritable();
    }

    @Override
    public int longestName() {
        return LONGEST_NAME;
    }

    @Override
    public int blockSize() {
        return structures.superblock.blockSize();
    }

    @Override
    public SpaceUsage usage() throws IOException {
        transactions.deletions.await();
        return transactions.locked(structures.blockAllocator::usage);
    }

    @Override
    public FileStatus status(FileId file) throws IOException {
        return transactions.locked(() -> filsys.inode(numberOf(file)).status());
    }

    @Override
    public FileStatus change(FileId file, StatusChange change) throws IOException {
        if (change.size().isPresent()) {
            fileLocks.writing(
                    numberOf(file),
                    () -> space.truncate(numberOf(file), change.size().get()));
        }
        return transactions.update(() -> statusChanges.change(numberOf(file), change));
    }

    @Override
    public FileStatus touch(FileId file) throws IOException {
        return transactions.update(() -> statusChanges.touch(numberOf(file)));
    }

    @Override
    public void setFlags(FileId file, int flags) throws IOException {
        transactions.runUpdate(() -> statusChanges.setFlags(numberOf(file), flags));
    }

    @Override
    public Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException {
        return transactions.locked(() -> namespace
                .find(structures.directory(numberOf(directory)), name.latin1())
                .map(ExtInode::status));
    }

    @Override
    public FileStatus parent(FileId directory) throws IOException {
        return transactions.locked(() -> structures
                .linkedInode(structures.directory(numberOf(directory)).parent())
                .status());
    }

    @Override
    public List<DirectoryEntry> list(FileId directory, long after) throws IOException {
        return transactions.locked(
                () -> structures.directory(numberOf(directory)).list(after));
    }

    @Override
    public Optional<FileStatus> statusOfListed(FileId directory, DirectoryEntry entry) throws IOException {
        return transactions.locked(
                () -> structures.inodeIfLinked((int) entry.number()).map(ExtInode::status));
    }

    @Override
    public FileStatus create(FileId directory, FileName name, NewFile file) throws IOException {
        return transactions
                .update(() -> namespace.create(numberOf(directory), name.latin1(), file))
                .status();
    }

    @Override
    public FileStatus createUnnamed(FileId directory, NewFile file) throws IOException {
        return transactions
                .update(() -> namespace.createUnnamed(numberOf(directory), file))
                .status();
    }

    @Override
    public FileStatus link(FileId file, FileId directory, FileName name) throws IOException {
        return transactions
                .update(() -> namespace.link(numberOf(file), numberOf(directory), name.latin1()))
                .status();
    }

    @Override
    public FileStatus remove(FileId directory, FileName name, boolean asDirectory) throws IOException {
        return transactions
                .update(() -> namespace.remove(numberOf(directory), name.latin1(), asDirectory))
                .status();
    }

    @Override
    public Optional<FileStatus> rename(Rename rename) throws IOException {
        return transactions
                .update(() -> namespace.rename(rename, Optional.empty()))
                .map(ExtInode::status);
    }

    @Override
    public Optional<FileStatus> renameLeavingWhiteout(Rename rename, int user, int group) throws IOException {
        NewFile whiteout = NewFile.of(FileType.CHARACTER_DEVICE.modeBits(), user, group);
        return transactions
                .update(() -> namespace.rename(rename, Optional.of(whiteout)))
                .map(ExtInode::status);
    }

    @Override
    public void delete(FileId file) throws IOException {
        lifetimes.delete(numberOf(file));
    }

    /** A long link's block is metadata, and may be only in the running transaction. */
    @Override
    public FilePath readLink(FileId file) throws IOException {
        return transactions.locked(() -> {
            ExtInode inode = filsys.inode(numberOf(file));
            if (inode.hasAny(ExtInode.ENCRYPTED)) {
                throw new RefusedException(Refusal.ENOKEY);
            }
            byte[] text = inode.mapsBlocks()
                    ? filsys.blocks().read(structures.fileBlocks.at(inode, 0, 1).physical())
                    : structures.attributes.inlineData(inode);
            String target = new String(text, 0, (int) Math.min(inode.size(), text.length), ISO_8859_1);
            if (target.isEmpty() || target.length() != inode.size() || target.contains("\0")) {
                throw new CorruptionException(numberOf(file), "the link's target is not as long as its size says");
            }
            return new FilePath(target);
        });
    }

    @Override
    public void read(FileId file, long position, ByteBuffer target) throws IOException {
        fileLocks.reading(numberOf(file), () -> content.read(numberOf(file), position, target));
    }

    @Override
    public void write(FileId file, long position, ByteBuffer source) throws IOException {
        transactions.data.throttle();
        fileLocks.writing(numberOf(file), () -> content.write(numberOf(file), position, source));
    }

    @Override
    public void allocate(FileId file, long position, long length, boolean keepingSize) throws IOException {
        fileLocks.writing(numberOf(file), () -> space.allocate(numberOf(file), position, length, keepingSize));
    }

    @Override
    public void punchHole(FileId file, long position, long length) throws IOException {
        fileLocks.writing(numberOf(file), () -> space.punchHole(numberOf(file), position, length));
    }

    @Override
    public void zeroRange(FileId file, long position, long length, boolean keepingSize) throws IOException {
        fileLocks.writing(numberOf(file), () -> space.zeroRange(numberOf(file), position, length, keepingSize));
    }

    @Override
    public long nextData(FileId file, long position) throws IOException {
        return content.seek(numberOf(file), position, true);
    }

    @Override
    public long nextHole(FileId file, long position) throws IOException {
        return content.seek(numberOf(file), position, false);
    }

    @Override
    public List<String> attributeNames(FileId file) throws IOException {
        return transactions.locked(() -> attributes.names(filsys.inode(numberOf(file))));
    }

    @Override
    public Optional<byte[]> attribute(FileId file, String name) throws IOException {
        return transactions.locked(() -> attributes.get(filsys.inode(numberOf(file)), name));
    }

    @Override
    public void setAttribute(FileId file, String name, byte[] value, Expectation expectation) throws IOException {
        transactions.runUpdate(() -> attributes.set(filsys.inode(numberOf(file)), name, value, expectation));
    }

    @Override
    public void removeAttribute(FileId file, String name) throws IOException {
        transactions.runUpdate(() -> attributes.remove(filsys.inode(numberOf(file)), name));
    }

    @Override
    public void sync() throws IOException {
        transactions.fsync();
    }

    @Override
    public void datasync() throws IOException {
        transactions.datasync();
    }

    @Override
    public Optional<Throwable> failure() {
        return transactions.failure();
    }

    /** Leaves it clean, as far as a {@link #failure} allows. */
    @Override
    public void close() throws IOException {
        try (filsys) {
            transactions.deletions.awaitBegun();
            transactions.close();
        }
    }

    @Override
    public long trim(long position, long length, long leastLength) throws IOException {
        long first = Long.divideUnsigned(position, blockSize());
        long count = Long.divideUnsigned(length, blockSize());
        long leastCount = Long.divideUnsigned(leastLength, blockSize());
        if (first >= structures.superblock.blocks()
                || count == 0
                || leastCount > structures.superblock.blocksPerGroup()) {
            throw new RefusedException(Refusal.EINVAL);
        }
        long end = Math.min(structures.superblock.blocks(), first + count);
        transactions.deletions.await();
        return transactions.commitAndKeepBarrier(() -> {
            long trimmed = 0;
            for (long next = first; next < end; ) {
                long from = next;
                BlockRange free = transactions.locked(() -> structures.blockAllocator.nextUnusedRun(from, end));
                if (free.count() >= Math.max(1, leastCount)) {
                    volume.punchHole(free.first() * blockSize(), free.count() * blockSize());
                    trimmed += free.count() * blockSize();
                }
                next = free.end();
            }
            return trimmed;
        });
    }
}
