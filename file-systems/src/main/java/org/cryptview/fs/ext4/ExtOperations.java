package org.cryptview.fs.ext4;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.space.BlockRange;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileOperations;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.storage.Storage;

/** Runs each operation under the locks that it needs, and hands it to the class that knows its rules. */
final class ExtOperations implements FileOperations {
    /** The flags of chattr(1) that can be changed. The others tell how a file is stored. */
    private static final int SETTABLE_FLAGS =
            ExtInode.SYNCHRONOUS | ExtInode.IMMUTABLE | ExtInode.APPEND_ONLY | ExtInode.NO_DUMP | ExtInode.NO_ATIME;

    private final Storage volume;
    private final ExtStructures structures;
    private final Ext2Filsys filsys;
    private final TransactionManager transactions;
    private final InodeLifetimes lifetimes;
    private final ExtendedAttributes attributes;
    private final Namespace namespace;
    private final FileContent content;
    private final FileSpace space;
    private final FileLocks fileLocks;

    ExtOperations(Storage volume, ExtStructures structures, TransactionManager transactions, Runnable beforeWaiting) {
        OrphanList orphans = new OrphanList(structures.filsys, List.of());
        this.volume = volume;
        this.structures = structures;
        this.filsys = structures.filsys;
        this.transactions = transactions;
        this.lifetimes = new InodeLifetimes(structures, transactions, orphans);
        this.attributes = new ExtendedAttributes(structures);
        this.namespace = new Namespace(structures, lifetimes, new FileCreation(structures, lifetimes, attributes));
        this.content = new FileContent(structures, transactions);
        this.space = new FileSpace(structures, transactions, orphans, content);
        this.fileLocks = new FileLocks(beforeWaiting);
    }

    /** Called when no reference counts any more. */
    void deleteNamelessFiles() throws IOException {
        lifetimes.deleteAllNameless();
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
    public FileStatus status(int inode) throws IOException {
        return transactions.locked(() -> filsys.inode(inode).status());
    }

    @Override
    public FileStatus change(int number, StatusChange change) throws IOException {
        if (change.size().isPresent()) {
            fileLocks.writing(number, () -> space.truncate(number, change.size().get()));
        }
        return transactions.update(() -> {
            ExtInode old = filsys.inode(number);
            ExtStructures.refuseIfFlagged(old, ExtInode.IMMUTABLE | ExtInode.APPEND_ONLY);
            ExtInode inode = change.permissions().isPresent()
                    ? attributes.changePermissions(old, change.permissions().get())
                    : old;
            change.user().ifPresent(inode::setUser);
            change.group().ifPresent(inode::setGroup);
            change.accessed().ifPresent(time -> inode.setTime(ExtInode.Time.ACCESSED, time));
            change.modified().ifPresent(time -> inode.setTime(ExtInode.Time.MODIFIED, time));
            inode.markChanged();
            filsys.store(inode);
            return inode.status();
        });
    }

    @Override
    public FileStatus touch(int number) throws IOException {
        return transactions.update(() -> {
            ExtInode inode = filsys.inode(number);
            ExtStructures.refuseIfFlagged(inode, ExtInode.IMMUTABLE);
            Instant now = Instant.now();
            Stream.of(ExtInode.Time.ACCESSED, ExtInode.Time.MODIFIED, ExtInode.Time.CHANGED)
                    .forEach(time -> inode.setTime(time, now));
            filsys.store(inode);
            return inode.status();
        });
    }

    @Override
    public void setFlags(int number, int flags) throws IOException {
        transactions.runUpdate(() -> {
            ExtInode inode = filsys.inode(number);
            if (((inode.flags() ^ flags) & ~SETTABLE_FLAGS) != 0) {
                throw new RefusedException(Refusal.EOPNOTSUPP);
            }
            inode.setFlags(flags);
            inode.markChanged();
            filsys.store(inode);
        });
    }

    @Override
    public Optional<FileStatus> lookUp(int directory, String name) throws IOException {
        return transactions.locked(
                () -> namespace.find(structures.directory(directory), name).map(lifetimes::hold));
    }

    @Override
    public FileStatus hold(int inode) throws IOException {
        return transactions.locked(() -> lifetimes.hold(structures.linkedInode(inode)));
    }

    @Override
    public void forget(int inode, long references) throws IOException {
        lifetimes.forget(inode, references);
    }

    @Override
    public List<DirectoryEntry> list(int directory, long after) throws IOException {
        return transactions.locked(() -> structures.directory(directory).list(after));
    }

    @Override
    public FileStatus create(int directory, String name, NewFile file) throws IOException {
        return transactions.update(() -> lifetimes.hold(namespace.create(directory, name, file)));
    }

    @Override
    public FileStatus createUnnamed(int directory, NewFile file) throws IOException {
        return transactions.update(() -> lifetimes.hold(namespace.createUnnamed(directory, file)));
    }

    @Override
    public FileStatus link(int inode, int directory, String name) throws IOException {
        return transactions.update(() -> lifetimes.hold(namespace.link(inode, directory, name)));
    }

    @Override
    public void unlink(int directory, String name) throws IOException {
        forget(transactions.update(() -> namespace.remove(directory, name, false)), 1);
    }

    @Override
    public void removeDirectory(int directory, String name) throws IOException {
        forget(transactions.update(() -> namespace.remove(directory, name, true)), 1);
    }

    @Override
    public void rename(int directory, String name, int newDirectory, String newName, RenameMode mode)
            throws IOException {
        rename(directory, name, newDirectory, newName, mode, Optional.empty());
    }

    @Override
    public void renameLeavingWhiteout(
            int directory, String name, int newDirectory, String newName, RenameMode mode, int user, int group)
            throws IOException {
        if (mode == RenameMode.EXCHANGE) {
            throw new RefusedException(Refusal.EINVAL);
        }
        NewFile whiteout = new NewFile(FileType.CHARACTER_DEVICE.modeBits(), 0, user, group, 0, "");
        rename(directory, name, newDirectory, newName, mode, Optional.of(whiteout));
    }

    private void rename(
            int directory, String name, int newDirectory, String newName, RenameMode mode, Optional<NewFile> whiteout)
            throws IOException {
        Optional<Integer> replaced =
                transactions.update(() -> namespace.rename(directory, name, newDirectory, newName, mode, whiteout));
        if (replaced.isPresent()) {
            forget(replaced.get(), 1);
        }
    }

    /** A long link's block is metadata, and may be only in the running transaction. */
    @Override
    public String readLink(int number) throws IOException {
        return transactions.locked(() -> {
            ExtInode inode = filsys.inode(number);
            if (inode.type() != FileType.SYMLINK || inode.hasAny(ExtInode.ENCRYPTED)) {
                throw new RefusedException(inode.type() == FileType.SYMLINK ? Refusal.ENOKEY : Refusal.EINVAL);
            }
            byte[] text = inode.mapsBlocks()
                    ? filsys.blocks().read(structures.fileBlocks.at(inode, 0, 1).physical())
                    : structures.attributes.inlineData(inode);
            String target = new String(text, 0, (int) Math.min(inode.size(), text.length), ISO_8859_1);
            if (target.isEmpty() || target.length() != inode.size() || target.contains("\0")) {
                throw new CorruptionException(number, "the link's target is not as long as its size says");
            }
            return target;
        });
    }

    @Override
    public void read(int inode, long position, ByteBuffer target) throws IOException {
        fileLocks.reading(inode, () -> content.read(inode, position, target));
    }

    @Override
    public void write(int inode, long position, ByteBuffer source) throws IOException {
        transactions.data.throttle();
        fileLocks.writing(inode, () -> content.write(inode, position, source));
    }

    @Override
    public void allocate(int inode, long position, long length, boolean keepingSize) throws IOException {
        fileLocks.writing(inode, () -> space.allocate(inode, position, length, keepingSize));
    }

    @Override
    public void punchHole(int inode, long position, long length) throws IOException {
        fileLocks.writing(inode, () -> space.punchHole(inode, position, length));
    }

    @Override
    public void zeroRange(int inode, long position, long length, boolean keepingSize) throws IOException {
        fileLocks.writing(inode, () -> space.zeroRange(inode, position, length, keepingSize));
    }

    @Override
    public long nextData(int inode, long position) throws IOException {
        return content.seek(inode, position, true);
    }

    @Override
    public long nextHole(int inode, long position) throws IOException {
        return content.seek(inode, position, false);
    }

    @Override
    public List<String> attributeNames(int inode) throws IOException {
        return transactions.locked(() -> attributes.names(filsys.inode(inode)));
    }

    @Override
    public Optional<byte[]> attribute(int inode, String name) throws IOException {
        return transactions.locked(() -> attributes.get(filsys.inode(inode), name));
    }

    @Override
    public void setAttribute(int inode, String name, byte[] value, Expectation expectation) throws IOException {
        transactions.runUpdate(() -> attributes.set(filsys.inode(inode), name, value, expectation));
    }

    @Override
    public void removeAttribute(int inode, String name) throws IOException {
        transactions.runUpdate(() -> attributes.remove(filsys.inode(inode), name));
    }

    @Override
    public void sync(boolean withTimes) throws IOException {
        if (withTimes) {
            transactions.fsync();
        } else {
            transactions.datasync();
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
        return transactions.withBarrier(() -> {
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
