package org.cryptview.fs.install;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.fs.tree.UnreadableFileException;

/**
 * Several trees as one, each on a directory of an earlier one, as mounts are. A file's number has that of its mount in its highest
 * bits, which no driver uses. The trees stay their owners' to close.
 */
final class MountedTrees implements FileTree, Capabilities.Holes, Capabilities.Attributes {
    static final int MOST = 127;

    private static final int NUMBER_BITS = 56;

    private final List<Mount> mounts = new ArrayList<>();

    /** By the numbers of the directories that they cover. Both change only before any other thread sees this. */
    private final Map<Long, Mount> covering = new HashMap<>();

    /** Those whose volume is there and cannot be opened. They must not pass for empty. */
    private final Map<Long, IOException> failed = new HashMap<>();

    /** The top is in the tree's own terms. The root has no parent. */
    private record Mount(long index, FileTree tree, FileId top, Optional<FileId> parent) {
        FileId outer(FileId own) throws CorruptionException {
            if (own.number() >>> NUMBER_BITS != 0) {
                throw new CorruptionException("a file has the number " + Long.toUnsignedString(own.number()));
            }
            return new FileId(index << NUMBER_BITS | own.number(), own.generation());
        }

        FileStatus outer(FileStatus own) throws CorruptionException {
            return new FileStatus(
                    outer(own.id()),
                    own.mode(),
                    own.links(),
                    own.user(),
                    own.group(),
                    own.size(),
                    own.sectors(),
                    own.device(),
                    own.flags(),
                    own.accessed(),
                    own.modified(),
                    own.changed());
        }
    }

    MountedTrees(FileTree tree, FileId top) {
        mounts.add(new Mount(0, tree, top, Optional.empty()));
    }

    /** The folder may be covered already. It is not the root. */
    void mount(FileId folder, FileTree tree, FileId top) throws IOException {
        Mount mount =
                new Mount(mounts.size(), tree, top, Optional.of(parent(folder).id()));
        mounts.add(mount);
        covering.put(folder.number(), mount);
    }

    void fail(FileId folder, IOException cause) {
        failed.put(folder.number(), cause);
    }

    @Override
    public FileId root() {
        return mounts.get(0).top();
    }

    @Override
    public int blockSize() {
        return mounts.get(0).tree().blockSize();
    }

    @Override
    public int longestName() {
        return mounts.stream()
                .mapToInt(mount -> mount.tree().longestName())
                .max()
                .orElseThrow();
    }

    @Override
    public FileName storedName(FileId directory, FileName name) throws IOException {
        return treeOf(directory).storedName(inner(directory), name);
    }

    @Override
    public SpaceUsage usage() throws IOException {
        return mounts.get(0).tree().usage();
    }

    @Override
    public FileStatus status(FileId file) throws IOException {
        return mountOf(file).outer(treeOf(file).status(inner(file)));
    }

    @Override
    public Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException {
        if (name.length() > treeOf(directory).longestName()) {
            throw new RefusedException(Refusal.ENAMETOOLONG);
        }
        return uppermost(directory, treeOf(directory).lookUp(inner(directory), name));
    }

    @Override
    public FileStatus parent(FileId directory) throws IOException {
        Mount mount = mountOf(directory);
        return inner(directory).equals(mount.top())
                ? status(mount.parent().orElse(directory))
                : mount.outer(mount.tree().parent(inner(directory)));
    }

    /** The numbers in its entries stay the driver's own. Only {@link #statusOfListed} needs them. */
    @Override
    public List<DirectoryEntry> list(FileId directory, long after) throws IOException {
        return treeOf(directory).list(inner(directory), after);
    }

    @Override
    public Optional<FileStatus> statusOfListed(FileId directory, DirectoryEntry entry) throws IOException {
        return uppermost(directory, treeOf(directory).statusOfListed(inner(directory), entry));
    }

    @Override
    public FilePath readLink(FileId link) throws IOException {
        return treeOf(link).readLink(inner(link));
    }

    @Override
    public void read(FileId file, long position, ByteBuffer target) throws IOException {
        treeOf(file).read(inner(file), position, target);
    }

    @Override
    public long nextData(FileId file, long position) throws IOException {
        return treeOf(file) instanceof Capabilities.Holes holes
                ? holes.nextData(inner(file), position)
                : Math.min(position, status(file).size());
    }

    @Override
    public long nextHole(FileId file, long position) throws IOException {
        return treeOf(file) instanceof Capabilities.Holes holes
                ? holes.nextHole(inner(file), position)
                : status(file).size();
    }

    @Override
    public List<String> attributeNames(FileId file) throws IOException {
        return treeOf(file) instanceof Capabilities.Attributes attributes
                ? attributes.attributeNames(inner(file))
                : List.of();
    }

    @Override
    public Optional<byte[]> attribute(FileId file, String name) throws IOException {
        return treeOf(file) instanceof Capabilities.Attributes attributes
                ? attributes.attribute(inner(file), name)
                : Optional.empty();
    }

    @Override
    public void close() {}

    /** What shows where a driver has found a file in a directory. */
    private Optional<FileStatus> uppermost(FileId directory, Optional<FileStatus> found) throws IOException {
        if (found.isEmpty()) {
            return found;
        }
        FileStatus shown = mountOf(directory).outer(found.get());
        for (Mount above = covering.get(shown.id().number());
                above != null;
                above = covering.get(shown.id().number())) {
            shown = above.outer(above.tree().status(above.top()));
        }
        IOException cause = failed.get(shown.id().number());
        if (cause != null) {
            throw new UnreadableFileException("the volume that belongs there cannot be opened: " + cause.getMessage());
        }
        return Optional.of(shown);
    }

    private Mount mountOf(FileId file) {
        return mounts.get((int) (file.number() >>> NUMBER_BITS));
    }

    private FileTree treeOf(FileId file) {
        return mountOf(file).tree();
    }

    private static FileId inner(FileId file) {
        return new FileId(file.number() & ((1L << NUMBER_BITS) - 1), file.generation());
    }
}
