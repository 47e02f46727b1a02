package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.SpaceUsage;
import org.cryptview.fs.windows.WindowsNames;

/** An open NTFS, to be read. As under ntfs-3g, all files have one owner and one mode, and named streams are extended attributes. */
final class NtfsFileTree implements FileTree, Capabilities.Holes, Capabilities.Attributes {
    private static final int ALL_PERMISSIONS = 0b111_111_111;
    private static final String NAMESPACE = "user.";

    /** Linux's limit. */
    private static final int LARGEST_ATTRIBUTE = 65_536;

    /** A position has a node of the index, plus one, above so many bits for the entry in it. The dots come before all nodes. */
    private static final int ENTRY_BITS = 16;

    /** In a position, it marks a listing that has skipped a damaged node, and must fail at its end. */
    private static final long SKIPPED = 1L << 62;

    private final NtfsVolume volume;
    private final OpenOptions options;
    private final FileId root;

    NtfsFileTree(NtfsVolume volume, OpenOptions options) throws IOException {
        this.volume = volume;
        this.options = options;
        NtfsFile top = volume.file(NtfsVolume.ROOT);
        if (top.type() != FileType.DIRECTORY) {
            throw new CorruptionException("it has no top folder");
        }
        this.root = top.id();
    }

    @Override
    public FileId root() {
        return root;
    }

    @Override
    public int blockSize() {
        return volume.boot.clusterSize();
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
        return new SpaceUsage(volume.boot.clusters(), volume.freeClusters(), volume.freeClusters(), 0, 0);
    }

    @Override
    public FileStatus status(FileId file) throws IOException {
        return statusOf(volume.file(file.number()));
    }

    @Override
    public Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException {
        NtfsFile folder = volume.file(directory.number());
        Optional<IndexEntry> entry = find(folder, name);
        return entry.isEmpty() ? Optional.empty() : Optional.of(statusOf(volume.fileOf(folder, entry.get())));
    }

    /** An 8.3 twin stands for the file's long name. */
    @Override
    public FileName storedName(FileId directory, FileName name) throws IOException {
        NtfsFile folder = volume.file(directory.number());
        Optional<IndexEntry> entry = find(folder, name);
        Optional<NameAttribute> found = entry.flatMap(IndexEntry::name);
        if (found.filter(NameAttribute::isShortTwin).isPresent()) {
            found = volume.fileOf(folder, entry.orElseThrow()).names.stream()
                    .filter(own -> !own.isShortTwin() && own.parent() == directory.number())
                    .findFirst();
        }
        return found.map(own -> WindowsNames.shown(own.name())).orElse(name);
    }

    @Override
    public FileStatus parent(FileId directory) throws IOException {
        return statusOf(volume.file(parentOf(directory)));
    }

    @Override
    public List<DirectoryEntry> list(FileId directory, long after) throws IOException {
        DirectoryIndex index = volume.index(volume.file(directory.number()));
        if (after < 2) {
            return List.of(
                            new DirectoryEntry(FileName.DOT, directory.number(), FileType.DIRECTORY, 1),
                            new DirectoryEntry(FileName.DOT_DOT, parentOf(directory), FileType.DIRECTORY, 2))
                    .subList((int) after, 2);
        }
        List<DirectoryEntry> entries = new ArrayList<>();
        long mark = after & SKIPPED;
        Optional<CorruptionException> damage = Optional.empty();
        OptionalLong node = OptionalLong.of(Math.max(0, ((after & ~SKIPPED) >> ENTRY_BITS) - 1));
        for (; node.isPresent(); node = index.nodeAfter(node.getAsLong())) {
            try {
                addEntries(index.node(node.getAsLong()), mark | (node.getAsLong() + 1) << ENTRY_BITS, after, entries);
                index.checkChildrenAreInUse(node.getAsLong());
            } catch (CorruptionException e) {
                mark = SKIPPED;
                damage = Optional.of(e);
            }
            if (!entries.isEmpty()) {
                return entries;
            }
        }
        if (mark != 0) {
            throw damage.orElseGet(() ->
                    new CorruptionException("a part of the index of record " + directory.number() + " cannot be read"));
        }
        volume.file(directory.number()).checkHasAllNames();
        return entries;
    }

    /** A listing has no sequence numbers, so the file's own names must agree with it. */
    @Override
    public Optional<FileStatus> statusOfListed(FileId directory, DirectoryEntry entry) throws IOException {
        NtfsFile file = volume.file(entry.number());
        boolean agrees = NtfsVolume.isIn(file, directory.number())
                && file.names.stream()
                        .anyMatch(name -> name.parent() == directory.number()
                                && WindowsNames.shown(name.name()).equals(entry.name()));
        return agrees ? Optional.of(statusOf(file)) : Optional.empty();
    }

    @Override
    public FilePath readLink(FileId link) throws IOException {
        return LinkTargets.of(volume, volume.file(link.number()));
    }

    @Override
    public void read(FileId file, long position, ByteBuffer target) throws IOException {
        AttributeValue content = volume.file(file.number()).content();
        int length = (int) Math.max(0, Math.min(target.remaining(), content.size() - position));
        if (length > 0) {
            content.read(position, target.slice(target.position(), length));
            target.position(target.position() + length);
        }
    }

    @Override
    public long nextData(FileId file, long position) throws IOException {
        return next(file, position, false);
    }

    @Override
    public long nextHole(FileId file, long position) throws IOException {
        return next(file, position, true);
    }

    @Override
    public List<String> attributeNames(FileId file) throws IOException {
        return volume.file(file.number()).streamNames().stream()
                .map(NtfsFileTree::attributeNameOf)
                .toList();
    }

    @Override
    public Optional<byte[]> attribute(FileId id, String name) throws IOException {
        NtfsFile file = volume.file(id.number());
        Optional<String> stream = file.streamNames().stream()
                .filter(own -> attributeNameOf(own).equals(name))
                .findFirst();
        if (stream.isEmpty()) {
            return Optional.empty();
        }
        AttributeValue value = file.required(Attribute.DATA, stream.get());
        if (value.size() > LARGEST_ATTRIBUTE) {
            throw new RefusedException(Refusal.E2BIG);
        }
        return Optional.of(
                value.fields(0, (int) value.size(), "a stream").view().array());
    }

    @Override
    public void close() {}

    private Optional<IndexEntry> find(NtfsFile folder, FileName name) throws IOException {
        Optional<String> stored = WindowsNames.stored(name);
        if (stored.filter(text -> text.length() > WindowsNames.LONGEST).isPresent()) {
            throw new RefusedException(Refusal.ENAMETOOLONG);
        }
        return stored.isEmpty() ? Optional.empty() : volume.entry(folder, stored.get());
    }

    private long next(FileId id, long position, boolean hole) throws IOException {
        NtfsFile file = volume.file(id.number());
        long size = statusOf(file).size();
        return file.type() == FileType.REGULAR && position < size
                ? file.content().next(position, hole)
                : hole ? size : Math.min(position, size);
    }

    private long parentOf(FileId directory) throws IOException {
        return directory.equals(root)
                ? NtfsVolume.ROOT
                : volume.file(directory.number()).names.get(0).parent();
    }

    /** Whether a file is a link shows only in its own record. */
    private static void addEntries(
            List<IndexEntry> node, long firstPosition, long after, List<DirectoryEntry> entries) {
        for (int i = 0; i < node.size(); i++) {
            long number = MftRecord.numberIn(node.get(i).reference());
            NameAttribute name = node.get(i).name().orElse(null);
            if (name != null
                    && !name.isShortTwin()
                    && number >= NtfsVolume.FIRST_USER_RECORD
                    && firstPosition + i > after) {
                FileType type = (name.flags() & (NtfsFile.REPARSE_POINT | NtfsFile.SYSTEM)) != 0
                        ? FileType.UNKNOWN
                        : (name.flags() & NameAttribute.DIRECTORY) != 0 ? FileType.DIRECTORY : FileType.REGULAR;
                entries.add(new DirectoryEntry(WindowsNames.shown(name.name()), number, type, firstPosition + i));
            }
        }
    }

    /** A directory has one link, which tells find(1) that its subdirectories are not counted. */
    private FileStatus statusOf(NtfsFile file) throws IOException {
        FileType type = file.type();
        long size = switch (type) {
            case REGULAR -> file.content().size();
            case SYMLINK -> LinkTargets.of(volume, file).latin1().length();
            default -> blockSize();
        };
        long allocated = type == FileType.REGULAR ? file.content().allocated() : size;
        int links = type == FileType.DIRECTORY
                ? 1
                : (int) Math.max(
                        1,
                        file.names.stream().filter(name -> !name.isShortTwin()).count());
        int mode = type.modeBits() | (ALL_PERMISSIONS & ~(type == FileType.SYMLINK ? 0 : options.umask()));
        return new FileStatus(
                file.id(),
                mode,
                links,
                options.user(),
                options.group(),
                size,
                allocated / 512 + Long.signum(allocated % 512),
                0,
                0,
                file.time(NtfsFile.ACCESSED),
                file.time(NtfsFile.MODIFIED),
                file.time(NtfsFile.CHANGED));
    }

    private static String attributeNameOf(String stream) {
        return NAMESPACE + WindowsNames.shown(stream).latin1();
    }
}
