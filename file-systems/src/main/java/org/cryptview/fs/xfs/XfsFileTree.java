package org.cryptview.fs.xfs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.fs.reading.MappedContent;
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
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.fs.tree.UnreadableFileException;
import org.cryptview.storage.Run;

/** An open XFS, to be read. */
final class XfsFileTree implements FileTree, Capabilities.Holes, Capabilities.Attributes {
    private static final int LONGEST_NAME = 255;
    private static final int LONGEST_LINK = 1024;

    private final XfsVolume volume;
    private final FileId root;

    XfsFileTree(XfsVolume volume) throws IOException {
        this.volume = volume;
        this.root = new FileId(volume.superblock.rootInode(), 0);
        if (inode(root).type() != FileType.DIRECTORY) {
            throw new CorruptionException("it has no top directory");
        }
    }

    @Override
    public FileId root() {
        return root;
    }

    @Override
    public int blockSize() {
        return volume.blockSize;
    }

    @Override
    public int longestName() {
        return LONGEST_NAME;
    }

    @Override
    public SpaceUsage usage() {
        return volume.superblock.usage();
    }

    @Override
    public FileStatus status(FileId file) throws IOException {
        return inode(file).status();
    }

    @Override
    public Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException {
        OptionalLong number = new XfsDirectory(inode(directory)).find(name);
        return number.isEmpty() ? Optional.empty() : Optional.of(statusOfChild(directory, number.getAsLong()));
    }

    @Override
    public FileStatus parent(FileId directory) throws IOException {
        XfsInode inode = inode(directory);
        XfsInode parent = volume.inode(
                new XfsDirectory(inode).find(FileName.DOT_DOT).orElseThrow(() -> inode.fields.damage("has no parent")));
        inode.fields.require(parent.type() == FileType.DIRECTORY, "has a parent that is no directory");
        return parent.status();
    }

    @Override
    public List<DirectoryEntry> list(FileId directory, long after) throws IOException {
        return SkippedDamage.list(after, new XfsDirectory(inode(directory))::list);
    }

    @Override
    public Optional<FileStatus> statusOfListed(FileId directory, DirectoryEntry entry) throws IOException {
        return Optional.of(statusOfChild(directory, entry.number()));
    }

    @Override
    public FilePath readLink(FileId link) throws IOException {
        XfsInode inode = inode(link);
        inode.fields.require(inode.size() > 0 && inode.size() <= LONGEST_LINK, "is a link of an impossible length");
        InodeFork fork = inode.dataFork();
        int length = (int) inode.size();
        String target = new String(
                fork.isLocal() ? fork.area().copyOf(0, length) : RemoteBlocks.linkTarget(fork, length), ISO_8859_1);
        inode.fields.require(target.indexOf('\0') < 0, "is a link whose target is not as long as its size says");
        return new FilePath(target);
    }

    @Override
    public void read(FileId file, long position, ByteBuffer target) throws IOException {
        contentOf(file).read(position, target);
    }

    @Override
    public long nextData(FileId file, long position) throws IOException {
        return contentOf(file).next(position, false);
    }

    @Override
    public long nextHole(FileId file, long position) throws IOException {
        return contentOf(file).next(position, true);
    }

    @Override
    public List<String> attributeNames(FileId file) throws IOException {
        return new XfsAttributes(inode(file)).names();
    }

    @Override
    public Optional<byte[]> attribute(FileId file, String name) throws IOException {
        return new XfsAttributes(inode(file)).value(name);
    }

    @Override
    public void close() {}

    private XfsInode inode(FileId file) throws IOException {
        return volume.inode(file.number());
    }

    private FileStatus statusOfChild(FileId directory, long number) throws IOException {
        XfsInode inode = volume.inode(number);
        FileStatus status = inode.status();
        boolean fits = status.links() != 0
                && number != root.number()
                && (status.type() != FileType.DIRECTORY || mayHaveParent(inode, directory));
        inode.fields.require(fits, "is not the file that a directory takes it for");
        return status;
    }

    /** A directory must name its parent in turn, so that directories cannot run in a circle. */
    private static boolean mayHaveParent(XfsInode directory, FileId parent) {
        try {
            return new XfsDirectory(directory).find(FileName.DOT_DOT).equals(OptionalLong.of(parent.number()));
        } catch (IOException damage) {
            // The files in its other blocks can still be had.
            return true;
        }
    }

    private MappedContent contentOf(FileId file) throws IOException {
        XfsInode inode = inode(file);
        if (inode.type() != FileType.REGULAR) {
            return new MappedContent(inode.size(), position -> MappedContent.Piece.hole(Long.MAX_VALUE));
        }
        InodeFork fork = inode.dataFork();
        return new MappedContent(inode.size(), position -> pieceOf(inode, fork.extentAt(position / volume.blockSize)));
    }

    private MappedContent.Piece pieceOf(XfsInode inode, InodeFork.BlockExtent extent) throws IOException {
        long end = extent.end() > Long.MAX_VALUE / volume.blockSize ? Long.MAX_VALUE : extent.end() * volume.blockSize;
        if (extent.address().isEmpty() || extent.isUnwritten()) {
            return MappedContent.Piece.hole(end);
        }
        return MappedContent.Piece.data(end, (position, target) -> {
            if (inode.isOnRealTimeDevice()) {
                throw new UnreadableFileException("its data is on the file system's real-time device");
            }
            Run bytes = volume.bytesOf(extent.address().getAsLong(), extent.end() - extent.first());
            volume.read(bytes.start() + position - extent.first() * volume.blockSize, target);
        });
    }
}
