package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.windows.WindowsNames;

/** Makes, moves and removes names. Each method is a step under the lock, and refuses before it changes any name. */
final class FatNames {
    private final FatVolume volume;
    private final DirectoryFormat format;
    private final FatTransactions transactions;
    private final FatNodes nodes;

    FatNames(FatVolume volume, FatTransactions transactions) {
        this.volume = volume;
        this.format = volume.directories();
        this.transactions = transactions;
        this.nodes = transactions.nodes;
    }

    /** Where a folder is damaged, a name that is not found may have been in the damaged part. */
    Optional<FatNode> find(Folder folder, FileName name) throws IOException {
        Optional<String> stored = WindowsNames.stored(name);
        if (stored.filter(text -> text.length() > WindowsNames.LONGEST).isPresent()) {
            throw new RefusedException(Refusal.ENAMETOOLONG);
        }
        Optional<FatNode> found = stored.flatMap(folder::find);
        if (found.isEmpty()) {
            checkSound(folder);
        }
        return found;
    }

    static void checkSound(Folder folder) throws CorruptionException {
        if (!folder.damage.isEmpty()) {
            throw new CorruptionException(folder.damage.get(0));
        }
    }

    FatNode create(FileId directory, FileName name, FileType type) throws IOException {
        if (type != FileType.REGULAR && type != FileType.DIRECTORY) {
            throw new RefusedException(Refusal.EPERM);
        }
        Folder folder = nodes.folder(directory);
        if (find(folder, name).isPresent()) {
            throw new RefusedException(Refusal.EEXIST);
        }
        Instant now = transactions.now();
        EntrySet set = new EntrySet();
        set.attributes = type == FileType.DIRECTORY ? EntrySet.DIRECTORY : EntrySet.ARCHIVE;
        set.created = format.created(now);
        set.modified = format.modified(now);
        set.accessed = format.accessed(now);
        findSlots(folder, set, name);
        Chain chain = new Chain();
        if (type == FileType.DIRECTORY) {
            addClusterOfZeros(chain, set);
        }
        FatNode node = nodes.add(folder, set);
        node.chain = chain;
        nodes.markChanged(node);
        if (type == FileType.DIRECTORY) {
            markForDots(node).occupy(0, format.dots(set).limit() / EntrySet.SLOT);
        }
        markModified(folder);
        return node;
    }

    /** Returns the file, which now has no name. */
    FatNode remove(FileId directory, FileName name, boolean asDirectory) throws IOException {
        Folder folder = nodes.folder(directory);
        FatNode node = existing(folder, name);
        checkRemovable(node, asDirectory);
        unlink(node, folder);
        folder.vacate(node, /* hasMoved= */ false);
        markModified(folder);
        return node;
    }

    /**
     * Beside other changes, a crash could cut a directory that moves off from the root, or hide from the check that two spellings are
     * one file's. And a file that cannot take the slots of the one it replaces must be on the disk before that one goes.
     */
    boolean needsCommitAlone(Rename rename) throws IOException {
        FatNode node = existing(nodes.folder(rename.directory()), rename.name());
        return node.directory != null
                || find(nodes.folder(rename.newDirectory()), rename.newName())
                        .filter(found -> found.equals(node) || !canTakeSlots(node, found))
                        .isPresent();
    }

    /** With entries that we do not know, the slots of one file do not suit another. */
    private static boolean canTakeSlots(FatNode node, FatNode replaced) {
        return Arrays.equals(replaced.set.unknown, node.set.unknown);
    }

    /** Returns the file that has lost its name by it. The one that replaces it takes its slots, and so its spelling. */
    Optional<FatNode> rename(Rename rename) throws IOException {
        Folder from = nodes.folder(rename.directory());
        Folder to = nodes.folder(rename.newDirectory());
        FatNode node = existing(from, rename.name());
        Optional<FatNode> found = find(to, rename.newName());
        Optional<FatNode> replaced = found.filter(other -> !other.equals(node));
        checkMode(rename.mode(), replaced.isPresent());
        if (found.isPresent()
                && replaced.isEmpty()
                && WindowsNames.shown(node.set.name).equals(rename.newName())) {
            return Optional.empty();
        }
        EntrySet set = node.set.copyWithoutName();
        set.attributes |= EntrySet.ARCHIVE;
        if (replaced.isPresent()) {
            checkRemovable(replaced.get(), node.directory != null);
        }
        boolean takesSlots = replaced.isPresent() && canTakeSlots(node, replaced.get());
        if (takesSlots) {
            set.takeNameAndSlotsOf(replaced.get().set);
        } else {
            findSlots(to, set, rename.newName());
        }
        if (node.directory != null && !from.equals(to)) {
            markForDots(node);
        }
        nodes.unplace(node, from);
        from.vacate(node, /* hasMoved= */ true);
        if (replaced.isPresent()) {
            unlink(replaced.get(), to);
            if (!takesSlots) {
                to.vacate(replaced.get(), /* hasMoved= */ false);
            }
        }
        node.set = set;
        node.hasSlotsOnDisk = takesSlots && replaced.get().hasSlotsOnDisk;
        nodes.place(node, to);
        nodes.markChanged(node);
        markModified(from);
        markModified(to);
        return replaced;
    }

    private static void checkMode(Rename.Mode mode, boolean replaces) throws RefusedException {
        if (mode == Rename.Mode.EXCHANGE || (mode == Rename.Mode.REFUSE && replaces)) {
            throw new RefusedException(mode == Rename.Mode.EXCHANGE ? Refusal.EINVAL : Refusal.EEXIST);
        }
    }

    private FatNode existing(Folder folder, FileName name) throws IOException {
        return find(folder, name).orElseThrow(() -> new RefusedException(Refusal.ENOENT));
    }

    private void checkRemovable(FatNode node, boolean asDirectory) throws IOException {
        if ((node.directory != null) != asDirectory) {
            throw new RefusedException(asDirectory ? Refusal.ENOTDIR : Refusal.EISDIR);
        }
        transactions.allocator().checkNotReserved(nodes.chain(node));
        if (asDirectory) {
            Folder folder = nodes.folder(node);
            checkSound(folder);
            if (!folder.from(0).isEmpty()) {
                throw new RefusedException(Refusal.ENOTEMPTY);
            }
            // The disk may have no other name yet for a file that has moved out of it.
            if (!folder.moved.isEmpty()) {
                throw new FatTransactions.CommitFirst();
            }
        }
    }

    private void unlink(FatNode node, Folder folder) {
        nodes.unplace(node, folder);
        if (node.directory != null) {
            nodes.dropFolder(node);
        }
        transactions.deletions.expect(node.id.number());
    }

    /** Gives a set its name, and a gap in a folder, which grows if it must. The caller takes the gap. */
    private void findSlots(Folder folder, EntrySet set, FileName shown) throws IOException {
        String name = WindowsNames.stored(shown)
                .filter(text -> WindowsNames.objectionTo(text).isEmpty())
                .orElseThrow(() -> new RefusedException(Refusal.EINVAL));
        // A crash would leave the name twice.
        if (folder.hasMovedName(name)) {
            throw new FatTransactions.CommitFirst();
        }
        format.name(set, name, folder::isTaken);
        set.firstSlot = folder.gapFor(set.slots);
        if (set.endSlot() > (folder.file.canGrow() ? format.mostSlots() : folder.file.capacity())) {
            throw new RefusedException(Refusal.ENOSPC);
        }
        while (set.endSlot() > folder.file.capacity()) {
            nodes.markChanged(folder.node);
            nodes.changedFolders.add(folder);
            addClusterOfZeros(nodes.chain(folder.node), folder.node.set);
        }
    }

    /** The zeros are written now, so that a disk which refuses them fails this operation, and not a commit of many. */
    private void addClusterOfZeros(Chain chain, EntrySet directory) throws IOException {
        ClusterHeap heap = volume.heap();
        transactions.allocator().extendDirectory(chain);
        try {
            long start = heap.offsetOf(chain.clusterAt(chain.count() - 1));
            for (int done = 0; done < heap.clusterSize(); done += FatContent.MOST_ZEROS) {
                transactions.data.write(start + done, FatContent.zeros(heap.clusterSize() - done));
            }
        } catch (IOException e) {
            transactions.allocator().shorten(chain, chain.count() - 1);
            throw e;
        }
        directory.size = volume.describesAllocations() ? chain.count() * heap.clusterSize() : 0;
        directory.validLength = directory.size;
    }

    private Folder markForDots(FatNode directory) throws IOException {
        Folder folder = nodes.folder(directory);
        directory.directory().needsDots = true;
        nodes.changedFolders.add(folder);
        return folder;
    }

    private void markModified(Folder folder) throws IOException {
        folder.node.set.modified = format.modified(transactions.now());
        nodes.changedFolders.add(folder);
        nodes.markChanged(folder.node);
    }
}
