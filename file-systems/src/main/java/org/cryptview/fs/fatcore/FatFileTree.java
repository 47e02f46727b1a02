package org.cryptview.fs.fatcore;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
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
import org.cryptview.fs.windows.WindowsNames;
import org.cryptview.fs.writeback.FileLocks;
import org.cryptview.fs.writeback.PendingDeletions;

/** An open FAT or exFAT. It shows its files as Linux's drivers do: all of one owner, and with one mode but for the attribute "read-only". */
final class FatFileTree implements WritableFileTree, Capabilities.Trim {
    private static final int ENTRIES_PER_LISTING = 128;
    private static final int ALL_PERMISSIONS = 0b111_111_111;
    private static final int WRITE_PERMISSIONS = 0b010_010_010;

    /** The positions of "." and "..", which those of the slots follow. */
    private static final int DOTS = 2;

    private final FatVolume volume;
    private final OpenOptions options;
    private final FatTransactions transactions;
    private final FatNodes nodes;
    private final FatNames names;
    private final FatContent content;
    private final FileLocks fileLocks;

    /** Of a volume that is only read, once they have been counted. */
    private long freeClusters = -1;

    FatFileTree(FatVolume volume, boolean writable, OpenOptions options) throws IOException {
        this.volume = volume;
        this.options = options;
        this.transactions = new FatTransactions(volume, writable, options);
        this.nodes = transactions.nodes;
        this.names = new FatNames(volume, transactions);
        this.content = new FatContent(volume, transactions);
        this.fileLocks = new FileLocks(options.beforeBlocking());
    }

    @Override
    public FileId root() {
        return nodes.root.id;
    }

    @Override
    public int blockSize() {
        return volume.heap().clusterSize();
    }

    @Override
    public boolean isWritable() {
        return transactions.isWritable();
    }

    @Override
    public int longestName() {
        return WindowsNames.LONGEST_IN_BYTES;
    }

    @Override
    public boolean ignoresCase() {
        return true;
    }

    @Override
    public SpaceUsage usage() throws IOException {
        transactions.deletions.await();
        long free = transactions.locked(
                () -> transactions.isWritable() ? transactions.allocator().availableAfterCommit() : countFree());
        return new SpaceUsage(volume.heap().clusters(), free, free, 0, 0);
    }

    @Override
    public FileStatus status(FileId file) throws IOException {
        return transactions.locked(() -> statusOf(nodes.node(file)));
    }

    @Override
    public Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException {
        return transactions.locked(() -> find(directory, name).map(this::statusOf));
    }

    @Override
    public FileName storedName(FileId directory, FileName name) throws IOException {
        return transactions.locked(() -> find(directory, name)
                .map(file -> WindowsNames.shown(file.set.name))
                .orElse(name));
    }

    @Override
    public FileStatus parent(FileId directory) throws IOException {
        return transactions.locked(() -> statusOf(requireNonNull(nodes.node(directory).parent)));
    }

    /** That of a damaged folder fails at its end. */
    @Override
    public List<DirectoryEntry> list(FileId directory, long after) throws IOException {
        return transactions.locked(() -> {
            FatNode node = nodes.node(directory);
            if (isNameless(node)) {
                return List.of();
            }
            Folder folder = nodes.folder(node);
            Stream<DirectoryEntry> dots = Stream.of(
                    new DirectoryEntry(FileName.DOT, directory.number(), FileType.DIRECTORY, 1),
                    new DirectoryEntry(
                            FileName.DOT_DOT,
                            requireNonNullElse(node.parent, node).id.number(),
                            FileType.DIRECTORY,
                            DOTS));
            List<DirectoryEntry> entries =
                    new ArrayList<>(dots.filter(dot -> dot.position() > after).toList());
            Iterator<FatNode> children =
                    folder.from((int) Math.min(after, Integer.MAX_VALUE) - DOTS).iterator();
            while (children.hasNext() && entries.size() < ENTRIES_PER_LISTING) {
                FatNode child = children.next();
                entries.add(new DirectoryEntry(
                        WindowsNames.shown(child.set.name),
                        child.id.number(),
                        child.type(),
                        DOTS + 1L + child.set.firstSlot));
            }
            if (entries.isEmpty()) {
                FatNames.checkSound(folder);
            }
            return entries;
        });
    }

    @Override
    public Optional<FileStatus> statusOfListed(FileId directory, DirectoryEntry entry) throws IOException {
        return transactions.locked(() -> {
            FatNode node = nodes.node(directory);
            if (isNameless(node)) {
                return Optional.empty();
            }
            Folder folder = nodes.folder(node);
            Optional<FatNode> listed = folder.atSlot((int) entry.position() - DOTS - 1)
                    .filter(child -> WindowsNames.shown(child.set.name).equals(entry.name()));
            if (listed.isPresent()
                    && folder.find(listed.get().set.name)
                            .filter(other -> !other.equals(listed.get()))
                            .isPresent()) {
                throw new CorruptionException("a folder has the same name twice");
            }
            return listed.map(this::statusOf);
        });
    }

    /** There are none, so the Vfs never asks. */
    @Override
    public FilePath readLink(FileId link) throws IOException {
        throw new RefusedException(Refusal.EINVAL);
    }

    @Override
    public void read(FileId file, long position, ByteBuffer target) throws IOException {
        fileLocks.reading(file.number(), () -> content.read(file, position, target));
    }

    @Override
    public void write(FileId file, long position, ByteBuffer source) throws IOException {
        transactions.data.throttle();
        fileLocks.writing(file.number(), () -> content.write(file, position, source));
    }

    /** Another owner, and a set-ID or sticky bit, are refused. */
    @Override
    public FileStatus change(FileId file, StatusChange change) throws IOException {
        if (change.user().orElse(options.user()) != options.user()
                || change.group().orElse(options.group()) != options.group()
                || (change.permissions().orElse(0) & FileStatus.PERMISSION_BITS & ~ALL_PERMISSIONS) != 0) {
            throw new RefusedException(Refusal.EPERM);
        }
        if (change.size().isPresent()) {
            fileLocks.writing(
                    file.number(), () -> content.truncate(file, change.size().get()));
        }
        return transactions.update(() -> {
            FatNode node = nodes.node(file);
            nodes.markChanged(node);
            change.permissions().ifPresent(mode -> changeMode(node, mode & ALL_PERMISSIONS));
            change.accessed()
                    .ifPresent(time -> node.set.accessed = volume.directories().accessed(time));
            change.modified()
                    .ifPresent(time -> node.set.modified = volume.directories().modified(time));
            return statusOf(node);
        });
    }

    @Override
    public FileStatus touch(FileId file) throws IOException {
        return change(file, StatusChange.ofTimes(transactions.now(), transactions.now()));
    }

    @Override
    public FileStatus create(FileId directory, FileName name, NewFile file) throws IOException {
        return transactions.update(() -> statusOf(names.create(directory, name, file.type())));
    }

    @Override
    public FileStatus remove(FileId directory, FileName name, boolean asDirectory) throws IOException {
        return transactions.update(() -> statusOf(names.remove(directory, name, asDirectory)));
    }

    @Override
    public Optional<FileStatus> rename(Rename rename) throws IOException {
        IOSupplier<Optional<FileStatus>> step = () -> names.rename(rename).map(this::statusOf);
        return transactions.locked(() -> names.needsCommitAlone(rename))
                ? transactions.updateAlone(step)
                : transactions.update(step);
    }

    /** If writing has stopped, its clusters are left for the next check to free. */
    @Override
    public void delete(FileId file) throws IOException {
        PendingDeletions.Deletion deletion = transactions.deletions.begin(file.number());
        try {
            if (transactions.failure().isEmpty()) {
                content.delete(file);
            }
        } finally {
            deletion.endAfter(CompletableFuture.completedFuture(true));
        }
    }

    @Override
    public long trim(long position, long length, long leastLength) throws IOException {
        transactions.deletions.await();
        return transactions.afterCommit(() -> transactions.allocator().trim(position, length, leastLength));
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

    @Override
    public void close() throws IOException {
        transactions.close();
    }

    /** As in Linux, only a mode that a file could be shown with has an effect, and any other is accepted in silence. */
    private void changeMode(FatNode node, int permissions) {
        int usual = ALL_PERMISSIONS & ~options.umask();
        if (node.directory == null && permissions == usual) {
            node.set.attributes &= ~EntrySet.READ_ONLY;
        } else if (node.directory == null && permissions == (usual & ~WRITE_PERMISSIONS)) {
            node.set.attributes |= EntrySet.READ_ONLY;
        }
    }

    /** A directory has one link, which tells find(1) that its subdirectories are not counted. */
    private FileStatus statusOf(FatNode node) {
        EntrySet set = node.set;
        boolean isReadOnly = node.directory == null && (set.attributes & EntrySet.READ_ONLY) != 0;
        int mode =
                node.type().modeBits() | (ALL_PERMISSIONS & ~options.umask() & ~(isReadOnly ? WRITE_PERMISSIONS : 0));
        long size = node.directory == null ? set.size : Math.max(set.size, blockSize());
        long sectors = volume.heap().clustersFor(size) * (blockSize() / ClusterHeap.SECTOR);
        Instant modified = Timestamps.instantOf(set.modified);
        return new FileStatus(
                node.id,
                mode,
                isNameless(node) ? 0 : 1,
                options.user(),
                options.group(),
                size,
                sectors,
                0,
                0,
                Timestamps.instantOf(set.accessed),
                modified,
                modified);
    }

    private Optional<FatNode> find(FileId directory, FileName name) throws IOException {
        FatNode node = nodes.node(directory);
        return isNameless(node) ? Optional.empty() : names.find(nodes.folder(node), name);
    }

    private boolean isNameless(FatNode node) {
        return node.parent == null && !node.equals(nodes.root);
    }

    private long countFree() throws IOException {
        if (freeClusters < 0) {
            long free = 0;
            for (long cluster = ClusterHeap.FIRST; volume.heap().has(cluster); cluster++) {
                free += volume.isAllocated(cluster) ? 0 : 1;
            }
            freeClusters = free;
        }
        return freeClusters;
    }
}
