package org.cryptview.fs.ext4.directory;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOFunction;
import org.cryptview.fs.ext4.library.AttributeStore;
import org.cryptview.fs.ext4.library.Ext2Filsys;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.ext4.mapping.FileBlocks;
import org.cryptview.fs.reading.SkippedDamage;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/** The entries of one directory, for the length of one operation. After a change, the caller stores the inode. */
public final class Directory {
    private final Ext2Filsys filsys;
    private final DirectoryFile file;
    private final HashTree tree;

    /** An entry, with the block that it was found in. */
    private record Located(long block, EntryBlock content, ExtDirEntry entry) {}

    public Directory(Ext2Filsys filsys, FileBlocks blocks, AttributeStore attributes, ExtInode inode)
            throws IOException {
        this.filsys = filsys;
        this.file = new DirectoryFile(filsys, blocks, attributes, inode);
        this.tree = new HashTree(file);
        if (!inode.isDirectory()) {
            throw new RefusedException(Refusal.ENOTDIR);
        }
    }

    public ExtInode inode() {
        return file.inode();
    }

    /** We have no key for a directory that fscrypt encrypts, and cannot hash the names of one that ignores case. */
    public void checkChangeable() throws RefusedException {
        checkNotEncrypted();
        if (inode().hasAny(ExtInode.CASEFOLDED)) {
            throw new RefusedException(Refusal.EOPNOTSUPP);
        }
    }

    /** Gives a new directory its first block. */
    public void initialise(int parent) throws IOException {
        file.append(file.blockOf(file.dots(parent)).array());
    }

    public Optional<ExtDirEntry> find(String name) throws IOException {
        checkNotEncrypted();
        return locate(name).map(Located::entry);
    }

    public int parent() throws IOException {
        return existing("..").entry().inode();
    }

    public boolean isEmpty() throws IOException {
        for (long block = file.nextPresent(0); block < file.length(); block = file.nextPresent(block + 1)) {
            if (!file.read(block).entries(0).stream().allMatch(ExtDirEntry::isDotOrDotDot)) {
                return false;
            }
        }
        return true;
    }

    /** The name must be new. If there is no room, the directory may have grown, but is sound. */
    public void add(String name, ExtInode target) throws IOException {
        ExtDirEntry entry = new ExtDirEntry(name, target.number(), target.type(), 0);
        if (isIndexed()) {
            tree.add(entry);
            return;
        }
        // Without the feature, an old index would go out of date.
        inode().setFlags(inode().flags() & ~ExtInode.INDEXED);
        for (long block = file.nextPresent(0); block < file.length(); block = file.nextPresent(block + 1)) {
            EntryBlock content = file.read(block);
            if (content.add(entry)) {
                file.write(block, content.array());
                return;
            }
        }
        if (mayGetIndex()) {
            tree.plant();
            filsys.store(inode());
            tree.add(entry);
        } else {
            file.append(file.blockOf(List.of(entry)).array());
        }
    }

    /** Has a name that exists lead to another inode. */
    public void replace(String name, ExtInode target) throws IOException {
        Located old = existing(name);
        old.content().replace((int) old.entry().position(), new ExtDirEntry(name, target.number(), target.type(), 0));
        file.write(old.block(), old.content().array());
    }

    public void remove(String name) throws IOException {
        Located old = existing(name);
        old.content().remove((int) old.entry().position());
        file.write(old.block(), old.content().array());
    }

    /**
     * The next few entries. Where a split could move them, they come in the order of their hashes. A file system that is
     * only read lists them as they lie, and so needs no index. There a listing skips a block that cannot be read, and fails
     * at its end.
     */
    public List<DirectoryEntry> list(long after) throws IOException {
        checkNotEncrypted();
        if (filsys.isWritable() && !inode().hasAny(ExtInode.CASEFOLDED) && (isIndexed() || mayGetIndex())) {
            return listByHash(after).stream().map(ExtDirEntry::listed).toList();
        }
        return SkippedDamage.list(after, this::listAsTheyLie);
    }

    public boolean isIndexed() {
        return inode().hasAny(ExtInode.INDEXED) && file.superblock().has(Feature.DIR_INDEX);
    }

    /** Its entries . and .. are not encrypted, so it can still be moved, and removed if it is empty. */
    private void checkNotEncrypted() throws RefusedException {
        if (inode().hasAny(ExtInode.ENCRYPTED)) {
            throw new RefusedException(Refusal.ENOKEY);
        }
    }

    private boolean mayGetIndex() {
        ExtSuperblock superblock = file.superblock();
        return superblock.has(Feature.DIR_INDEX)
                && IndexNode.canHashWith(superblock.defaultHashVersion())
                && file.length() == 1;
    }

    private List<DirectoryEntry> listAsTheyLie(long after, Consumer<IOException> skipped) throws IOException {
        int blockSize = file.superblock().blockSize();
        for (long block = file.nextPresent(after / blockSize);
                block < file.length();
                block = file.nextPresent(block + 1)) {
            try {
                List<ExtDirEntry> entries = file.read(block).entries(block * blockSize + 1);
                entries.removeIf(entry -> entry.position() <= after);
                if (!entries.isEmpty()) {
                    return entries.stream().map(ExtDirEntry::listed).toList();
                }
            } catch (IOException e) {
                skipIfOnlyReading(e, skipped);
            }
        }
        return List.of();
    }

    /** A position has the 31 bits of a name's hash, and 31 more that tell names with the same hash apart. */
    private List<ExtDirEntry> listByHash(long after) throws IOException {
        List<ExtDirEntry> listed = new ArrayList<>();
        if (after < 2) {
            listed.addAll(file.dots(parent()).subList((int) after, 2));
        }
        int version = isIndexed() ? tree.hashVersion() : file.superblock().defaultHashVersion();
        IOFunction<EntryBlock, Boolean> collect = block -> {
            for (ExtDirEntry entry : block.entries(0)) {
                long position =
                        file.hashOf(entry.name(), version) << 31 | (entry.name().hashCode() >>> 1) + 3L;
                if (position > after && !entry.isDotOrDotDot()) {
                    listed.add(new ExtDirEntry(entry.name(), entry.inode(), entry.type(), position));
                }
            }
            return !listed.isEmpty();
        };
        if (isIndexed()) {
            tree.visitLeaves(after >>> 32 << 1, collect);
        } else {
            collect.apply(file.read(0));
        }
        listed.sort(Comparator.comparingLong(ExtDirEntry::position));
        return listed;
    }

    private Located existing(String name) throws IOException {
        return locate(name).orElseThrow(() -> file.damage("an entry of the directory is missing"));
    }

    /** The index of a directory that ignores case has other hashes. There a name is found only as it is spelt. */
    private Optional<Located> locate(String name) throws IOException {
        if (name.equals("..")) {
            return locateIn(0, name);
        }
        List<IOException> failures = new ArrayList<>();
        if (isIndexed() && !inode().hasAny(ExtInode.CASEFOLDED)) {
            try {
                return locateByHash(name);
            } catch (IOException e) {
                skipIfOnlyReading(e, failures::add);
            }
        }
        for (long block = file.nextPresent(0); block < file.length(); block = file.nextPresent(block + 1)) {
            try {
                Optional<Located> found = locateIn(block, name);
                if (found.isPresent()) {
                    return found;
                }
            } catch (IOException e) {
                skipIfOnlyReading(e, failures::add);
            }
        }
        if (!failures.isEmpty()) {
            throw failures.get(0);
        }
        return Optional.empty();
    }

    private Optional<Located> locateByHash(String name) throws IOException {
        for (long leaf : tree.leavesFor(name)) {
            Optional<Located> found = locateIn(leaf, name);
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }

    private Optional<Located> locateIn(long block, String name) throws IOException {
        EntryBlock content = file.read(block);
        return content.find(name).map(entry -> new Located(block, content, entry));
    }

    /** A reader saves what it can of a damaged directory. A writer must stop. */
    private void skipIfOnlyReading(IOException failure, Consumer<IOException> skipped) throws IOException {
        if (filsys.isWritable()) {
            throw failure;
        }
        skipped.accept(failure);
    }
}
