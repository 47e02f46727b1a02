package org.cryptview.fs.ext4;

import java.io.IOException;
import java.util.Optional;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.fs.ext4.directory.Directory;
import org.cryptview.fs.ext4.directory.ExtDirEntry;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.Rename;

/**
 * Names, and the counts of links that go with them. Each method is a step under the library's lock. Whatever can be refused
 * is done first, so that a refusal leaves every name as it was.
 */
final class Namespace {
    private static final int MOST_LINKS = 65_000;
    private static final int UNCHANGEABLE = ExtInode.IMMUTABLE | ExtInode.APPEND_ONLY;

    private final ExtStructures structures;
    private final Ext2Filsys filsys;
    private final InodeLifetimes lifetimes;
    private final FileCreation creation;

    Namespace(ExtStructures structures, InodeLifetimes lifetimes, FileCreation creation) {
        this.lifetimes = lifetimes;
        this.structures = structures;
        this.filsys = structures.filsys;
        this.creation = creation;
    }

    Optional<ExtInode> find(Directory directory, String name) throws IOException {

        Optional<ExtDirEntry> entry = directory.find(name);
        if (entry.isEmpty()) {
            return Optional.empty();
        }
        int number = entry.get().inode();
        if (number == directory.inode().number() || number == ExtInode.ROOT) {
            throw new CorruptionException(directory.inode().number(), "the directory contains itself");
        }
        return Optional.of(structures.linkedInode(number));
    }

    ExtInode create(int parent, String name, NewFile file) throws IOException {
        Directory directory = toAddTo(parent, name);
        boolean isDirectory = file.type() == FileType.DIRECTORY;
        if (isDirectory) {
            checkRoomForSubdirectory(directory);
        }
        ExtInode made = creation.create(directory.inode(), file, inode -> {
            directory.add(name, inode);
            inode.setLinks(isDirectory ? 2 : 1);
        });
        finish(directory, isDirectory ? 1 : 0);
        return made;
    }

    ExtInode createUnnamed(int parent, NewFile file) throws IOException {
        return creation.create(toChange(parent).inode(), file, lifetimes::addNameless);
    }

    ExtInode link(int number, int parent, String name) throws IOException {
        Directory directory = toAddTo(parent, name);
        ExtInode inode = filsys.inode(number);
        ExtStructures.refuseIfFlagged(inode, UNCHANGEABLE);
        if (inode.links() >= MOST_LINKS) {
            throw new RefusedException(Refusal.EMLINK);
        }
        checkSameProject(inode, directory);
        directory.add(name, inode);
        finish(directory, 0);
        if (inode.links() == 0) {
            lifetimes.removeNameless(inode);
        }
        inode.setLinks(inode.links() + 1);
        storeChanged(inode);
        return inode;
    }

    /** Returns the inode that has lost a name. */
    ExtInode remove(int parent, String name, boolean asDirectory) throws IOException {
        Directory directory = toChange(parent);
        ExtInode inode = toTakeFrom(directory, name);
        checkRemovable(inode, asDirectory);
        directory.remove(name);
        finish(directory, asDirectory ? -1 : 0);
        dropName(inode);
        return inode;
    }

    /** Returns the inode that has lost a name by it, if one has. */
    Optional<ExtInode> rename(Rename rename, Optional<NewFile> whiteout) throws IOException {
        String name = rename.name().latin1();
        String newName = rename.newName().latin1();
        Rename.Mode mode = rename.mode();
        Directory from = toChange(ExtInode.numberOf(rename.directory()));
        Directory to = rename.newDirectory().equals(rename.directory())
                ? from
                : toChange(ExtInode.numberOf(rename.newDirectory()));
        ExtInode moved = toTakeFrom(from, name);
        Optional<ExtInode> other = find(to, newName);
        if (mode == (other.isPresent() ? Rename.Mode.REFUSE : Rename.Mode.EXCHANGE)) {
            throw new RefusedException(other.isPresent() ? Refusal.EEXIST : Refusal.ENOENT);
        }
        if (other.isEmpty()) {
            checkMove(moved, from, to, true);
            moveEntry(from, name, whiteout, () -> to.add(newName, moved));
            finishMove(moved, from, to);
            return Optional.empty();
        }
        if (other.get().number() == moved.number()) {
            return Optional.empty();
        }
        ExtInode displaced = toTakeFrom(to, newName);
        if (mode == Rename.Mode.EXCHANGE) {
            checkMove(moved, from, to, !displaced.isDirectory());
            checkMove(displaced, to, from, !moved.isDirectory());
            to.replace(newName, moved);
            from.replace(name, displaced);
            finishMove(moved, from, to);
            finishMove(displaced, to, from);
            return Optional.empty();
        }
        checkMove(moved, from, to, false);
        checkRemovable(displaced, moved.isDirectory());
        moveEntry(from, name, whiteout, () -> to.replace(newName, moved));
        finish(to, displaced.isDirectory() ? -1 : 0);
        finishMove(moved, from, to);
        dropName(displaced);
        return Optional.of(displaced);
    }

    /** Enters the new name, and then removes the old one or gives it to a whiteout. Its inode comes first, as there may be none left. */
    private void moveEntry(Directory from, String name, Optional<NewFile> whiteout, IORunnable enterNewName)
            throws IOException {
        if (whiteout.isEmpty()) {
            enterNewName.run();
            from.remove(name);
            return;
        }
        creation.create(from.inode(), whiteout.get(), inode -> {
            enterNewName.run();
            from.replace(name, inode);
            inode.setLinks(1);
        });
    }

    private Directory toChange(int number) throws IOException {
        Directory directory = structures.directory(number);

        ExtStructures.refuseIfFlagged(directory.inode(), ExtInode.IMMUTABLE);
        directory.checkChangeable();
        return directory;
    }

    private Directory toAddTo(int number, String name) throws IOException {
        Directory directory = toChange(number);
        if (find(directory, name).isPresent()) {
            throw new RefusedException(Refusal.EEXIST);
        }
        return directory;
    }

    private ExtInode toTakeFrom(Directory directory, String name) throws IOException {
        ExtInode inode = find(directory, name).orElseThrow(() -> new RefusedException(Refusal.ENOENT));
        ExtStructures.refuseIfFlagged(directory.inode(), ExtInode.APPEND_ONLY);
        ExtStructures.refuseIfFlagged(inode, UNCHANGEABLE);
        return inode;
    }

    private void checkRemovable(ExtInode inode, boolean asDirectory) throws IOException {
        if (inode.isDirectory() != asDirectory) {
            throw new RefusedException(asDirectory ? Refusal.ENOTDIR : Refusal.EISDIR);
        }
        if (asDirectory && !structures.directory(inode).isEmpty()) {
            throw new RefusedException(Refusal.ENOTEMPTY);
        }
    }

    private void checkMove(ExtInode inode, Directory from, Directory to, boolean addsSubdirectory) throws IOException {
        checkSameProject(inode, to);
        if (inode.isDirectory() && !from.equals(to)) {
            if (structures.directory(inode).parent() != from.inode().number()) {
                throw new CorruptionException(
                        inode.number(), "its entry .. names another directory than the one that it is in");
            }
            if (addsSubdirectory) {
                checkRoomForSubdirectory(to);
            }
        }
    }

    /** As in Linux, a file enters another project's directory only as a copy, which mv then makes. */
    private static void checkSameProject(ExtInode inode, Directory to) throws RefusedException {
        if (to.inode().hasAny(ExtInode.HANDS_PROJECT_ON) && to.inode().project() != inode.project()) {
            throw new RefusedException(Refusal.EXDEV);
        }
    }

    private void finishMove(ExtInode inode, Directory from, Directory to) throws IOException {
        int subdirectories = inode.isDirectory() && !from.equals(to) ? 1 : 0;
        if (subdirectories > 0) {
            structures.directory(inode).replace("..", to.inode());
        }
        finish(from, -subdirectories);
        finish(to, subdirectories);
        storeChanged(inode);
    }

    private void checkRoomForSubdirectory(Directory directory) throws RefusedException {
        if (directory.inode().links() >= MOST_LINKS
                && !(structures.superblock.has(Feature.DIR_NLINK) && directory.isIndexed())) {
            throw new RefusedException(Refusal.EMLINK);
        }
    }

    /** Stores a directory whose entries have changed. One with too many subdirectories to count has one link for good. */
    private void finish(Directory directory, int moreSubdirectories) throws IOException {
        ExtInode inode = directory.inode();
        int links = Math.max(2, inode.links() + moreSubdirectories);
        inode.setLinks(inode.links() == 1 || links > MOST_LINKS ? 1 : links);
        inode.markModified();
        filsys.store(inode);
    }

    private void dropName(ExtInode inode) throws IOException {
        inode.setLinks(inode.isDirectory() ? 0 : inode.links() - 1);
        if (inode.links() == 0) {
            lifetimes.addNameless(inode);
        }
        storeChanged(inode);
    }

    private void storeChanged(ExtInode inode) throws IOException {
        inode.markChanged();
        filsys.store(inode);
    }
}
