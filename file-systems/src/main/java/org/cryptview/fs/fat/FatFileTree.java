package org.cryptview.fs.fat;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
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
import org.cryptview.storage.Storage;

/**
 * An open FAT, to be read. FAT has no inodes, so a folder gets its number from its first cluster, and any other file from its
 * folder and its slot there. All but the reading of a file's data is done under this object's monitor.
 */
final class FatFileTree implements FileTree {
    /** 255 units of UTF-16, as UTF-8. */
    private static final int LONGEST_NAME = 3 * 255;

    private static final int CACHED_FOLDERS = 16;
    private static final int CACHED_FILES = 64;
    private static final int ENTRIES_PER_LISTING = 128;
    private static final int ALL_PERMISSIONS = 0b111_111_111;

    /** A number has a key above so many bits, which hold a slot and are all set for a folder. */
    private static final int SLOT_BITS = 17;

    private static final long FOLDER_MARK = (1 << SLOT_BITS) - 1;

    /** The key of a folder is its first cluster plus two. That of the top folder is one, so that no number is zero. */
    private static final FileId ROOT = new FileId(1L << SLOT_BITS | FOLDER_MARK, 0);

    /** The positions of "." and "..", which those of the slots follow. */
    private static final int DOTS = 2;

    private final Storage volume;
    private final FatFileSystem layout;
    private final OpenOptions options;

    /** Each folder that has been found, with the entry by which it was found first. */
    private final Map<Long, KnownFolder> folders = new HashMap<>();

    private final Map<Long, Folder> recentFolders = new LinkedHashMap<>(CACHED_FOLDERS, 1, true);
    private final Map<Long, Storage> recentFiles = new LinkedHashMap<>(CACHED_FILES, 1, true);
    private int freeClusters = -1;

    private record KnownFolder(FileId parent, FatEntry entry) {}

    /** The entries of a folder. Of two with the same name, only the first is found by it. */
    private static final class Folder {
        final NavigableMap<Integer, FatEntry> bySlot = new TreeMap<>();
        final Map<String, FatEntry> byName = new HashMap<>();
        final Map<String, FatEntry> inAnyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

        Folder(FatDirectory directory) {
            for (FatEntry entry : directory.entries()) {
                bySlot.put(entry.slot(), entry);
                byName.putIfAbsent(entry.name(), entry);
                inAnyCase.putIfAbsent(entry.name(), entry);
            }
        }
    }

    FatFileTree(Storage volume, OpenOptions options) throws IOException {
        this.volume = volume;
        this.layout = new FatFileSystem(volume);
        this.options = options;
    }

    @Override
    public FileId root() {
        return ROOT;
    }

    @Override
    public int blockSize() {
        return layout.clusterSize();
    }

    @Override
    public int longestName() {
        return LONGEST_NAME;
    }

    @Override
    public boolean ignoresCase() {
        return true;
    }

    @Override
    public synchronized SpaceUsage usage() throws IOException {
        freeClusters = freeClusters < 0 ? layout.countFreeClusters() : freeClusters;
        return new SpaceUsage(layout.capacity() / blockSize(), freeClusters, freeClusters, 0, 0);
    }

    @Override
    public synchronized FileStatus status(FileId file) throws IOException {
        if (file.equals(ROOT)) {
            return status(ROOT, FileType.DIRECTORY, blockSize(), Instant.EPOCH);
        }
        FatEntry entry = entryOf(file);
        Instant modified = entry.modified().atZone(ZoneId.systemDefault()).toInstant();
        return status(file, typeOf(entry), entry.isFolder() ? blockSize() : entry.size(), modified);
    }

    @Override
    public synchronized Optional<FileStatus> lookUp(FileId directory, FileName name) throws IOException {
        Folder folder = folder(directory);
        FatEntry entry = folder.byName.getOrDefault(name.toString(), folder.inAnyCase.get(name.toString()));
        return entry == null ? Optional.empty() : Optional.of(found(directory, entry));
    }

    @Override
    public synchronized FileStatus parent(FileId directory) throws IOException {
        return status(parentOf(directory));
    }

    @Override
    public synchronized List<DirectoryEntry> list(FileId directory, long after) throws IOException {
        Stream<DirectoryEntry> dots = Stream.of(
                new DirectoryEntry(FileName.DOT, directory.number(), FileType.DIRECTORY, 1),
                new DirectoryEntry(FileName.DOT_DOT, parentOf(directory).number(), FileType.DIRECTORY, DOTS));
        int firstSlot = (int) Math.min(after, Integer.MAX_VALUE) - DOTS;
        Stream<DirectoryEntry> names = folder(directory).bySlot.tailMap(firstSlot).values().stream()
                .limit(ENTRIES_PER_LISTING)
                .map(entry -> new DirectoryEntry(
                        FileName.of(entry.name()),
                        numberOf(directory, entry),
                        typeOf(entry),
                        DOTS + 1L + entry.slot()));
        return Stream.concat(dots.filter(dot -> dot.position() > after), names).toList();
    }

    @Override
    public synchronized Optional<FileStatus> statusOfListed(FileId directory, DirectoryEntry listed)
            throws IOException {
        Folder folder = folder(directory);
        FatEntry entry = requireNonNull(folder.bySlot.get((int) listed.position() - DOTS - 1));
        if (!entry.equals(folder.byName.get(entry.name()))) {
            throw new CorruptionException("a folder has the same name twice");
        }
        return Optional.of(found(directory, entry));
    }

    /** FAT has none, so the Vfs never asks. */
    @Override
    public FilePath readLink(FileId link) throws IOException {
        throw new RefusedException(Refusal.EINVAL);
    }

    @Override
    public void read(FileId file, long position, ByteBuffer target) throws IOException {
        Storage content = contentOf(file);
        int length = (int) Math.min(target.remaining(), Math.max(0, content.size() - position));
        if (length > 0) {
            content.read(position, target.slice(target.position(), length));
            target.position(target.position() + length);
        }
    }

    @Override
    public void close() {}

    private synchronized Storage contentOf(FileId file) throws IOException {
        return cached(
                recentFiles,
                CACHED_FILES,
                file,
                () -> layout.contentOf(entryOf(file)).on(volume));
    }

    private Folder folder(FileId directory) throws IOException {
        return cached(
                recentFolders,
                CACHED_FOLDERS,
                directory,
                () -> new Folder(directory.equals(ROOT) ? layout.root() : layout.directory(entryOf(directory))));
    }

    private FileStatus found(FileId directory, FatEntry entry) throws IOException {
        long number = numberOf(directory, entry);
        if (entry.isFolder()) {
            folders.putIfAbsent(number, new KnownFolder(directory, entry));
        }
        return status(new FileId(number, 0));
    }

    private FatEntry entryOf(FileId file) throws IOException {
        KnownFolder known = folders.get(file.number());
        return known != null
                ? known.entry()
                : requireNonNull(folder(new FileId(file.number() | FOLDER_MARK, 0))
                        .bySlot
                        .get((int) (file.number() & FOLDER_MARK)));
    }

    private FileId parentOf(FileId directory) {
        KnownFolder known = folders.get(directory.number());
        return known == null ? ROOT : known.parent();
    }

    /** A folder has one link, which tells find(1) that its subfolders are not counted. */
    private FileStatus status(FileId file, FileType type, long size, Instant modified) {
        long sectors = (size + Math.floorMod(-size, blockSize())) / 512;
        int mode = type.modeBits() | (ALL_PERMISSIONS & ~options.umask());
        return new FileStatus(
                file, mode, 1, options.user(), options.group(), size, sectors, 0, 0, modified, modified, modified);
    }

    private static long numberOf(FileId directory, FatEntry entry) {
        return entry.isFolder()
                ? (Integer.toUnsignedLong(entry.firstCluster()) + 2) << SLOT_BITS | FOLDER_MARK
                : (directory.number() & ~FOLDER_MARK) | entry.slot();
    }

    private static FileType typeOf(FatEntry entry) {
        return entry.isFolder() ? FileType.DIRECTORY : FileType.REGULAR;
    }

    private static <T> T cached(Map<Long, T> leastRecentFirst, int capacity, FileId file, IOSupplier<T> reader)
            throws IOException {
        T value = leastRecentFirst.get(file.number());
        if (value == null) {
            value = reader.get();
            leastRecentFirst.put(file.number(), value);
            if (leastRecentFirst.size() > capacity) {
                leastRecentFirst.remove(leastRecentFirst.keySet().iterator().next());
            }
        }
        return value;
    }
}
