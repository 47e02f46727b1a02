package org.cryptview.fs;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.vfs.Listing;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/**
 * Damages a sound file system, and uses all that is in it. A driver may refuse it, but must throw nothing unchecked, and neither hang
 * nor fill the memory. An input is a list of changes to the bytes that matter. Checksums are kept right.
 * {@code scripts/fuzz} has Jazzer run it on each of the {@link SmallImages}.
 */
public final class ReaderFuzzer {
    /** Three bytes for a position, and one for its value. */
    private static final int CHANGE = 4;

    private static final int MOST_FILES = 60;

    /** The size of NTFS's. Any value is valid in it, and it would draw most of the changes. */
    private static final int UPPER_CASE_TABLE = 128 << 10;

    private static ReaderFuzzer forJazzer;

    private final byte[] sound;
    private final ReadableType type;
    private final int[] positions;
    private final Map<Integer, Optional<Seal>> sealsBySector = new HashMap<>();

    /** The positions are those in the lines of 32 bytes that the driver reads, and that are not all the same byte. */
    public ReaderFuzzer(byte[] sound) throws IOException {
        this.sound = sound;
        this.type = (ReadableType) FileSystemTypes.in(new MemoryStorage(sound)).orElseThrow();
        BitSet read = new BitSet();
        use(new ForwardingStorage(new MemoryStorage(sound.clone())) {
            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                if (target.remaining() < UPPER_CASE_TABLE) {
                    read.set((int) position, (int) position + target.remaining());
                }
                super.read(position, target);
            }
        });
        this.positions = read.stream()
                .filter(at -> !Arrays.equals(sound, at & ~31, (at | 31), sound, (at & ~31) + 1, (at | 31) + 1))
                .toArray();
    }

    /** Takes the target's name, and a folder for its seeds. */
    public static void fuzzerInitialize(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory(Path.of("."), "image");
        forJazzer = new ReaderFuzzer(SmallImages.named(arguments[0], folder));
    }

    public static void fuzzerTestOneInput(byte[] input) {
        forJazzer.isAccepted(input);
    }

    /** Whether every file could be read in spite of the changes. */
    public boolean isAccepted(byte[] changes) {
        Map<Integer, byte[]> sectors = new HashMap<>();
        for (int at = 0; at + CHANGE <= changes.length; at += CHANGE) {
            int position = positions[(ByteBuffer.wrap(changes).getInt(at) >>> Byte.SIZE) % positions.length];
            sectorOf(sectors, position)[position % 512] = changes[at + 3];
        }
        try {
            Storage changed = new ChangedImage(sectors);
            for (int sector : List.copyOf(sectors.keySet())) {
                Optional<Seal> seal = sealsBySector.computeIfAbsent(sector, number -> Seal.around(sound, number * 512));
                if (seal.isPresent()) {
                    seal.get().renew(changed);
                }
            }
            return use(changed);
        } catch (IOException refused) {
            return false;
        }
    }

    private byte[] sectorOf(Map<Integer, byte[]> sectors, int position) {
        return sectors.computeIfAbsent(
                position / 512, number -> Arrays.copyOfRange(sound, number * 512, number * 512 + 512));
    }

    private boolean use(Storage volume) throws IOException {
        type.state(volume);
        boolean whole;
        try (Vfs files = new Vfs(type.openToRead(volume, OpenOptions.AS_ROOT, warning -> {}))) {
            whole = readAll(files);
        }
        if (type instanceof WritableType writable) {
            try (Vfs files = new Vfs(writable.openToWrite(volume, OpenOptions.AS_ROOT, warning -> {}))) {
                FileId made = files.create(files.root(), FileName.of("a new file"), NewFile.of(0x81a4, 0, 0))
                        .id();
                files.write(made, 700, ByteBuffer.allocate(1500));
                files.rename(new Rename(
                        files.root(),
                        FileName.of("a new file"),
                        files.root(),
                        FileName.of("FILE"),
                        Rename.Mode.REPLACE));
            }
        }
        return whole;
    }

    private static boolean readAll(Vfs files) throws IOException {
        boolean whole = true;
        Deque<FileStatus> waiting = new ArrayDeque<>(List.of(files.status(files.root())));
        for (int count = 0; count < MOST_FILES && !waiting.isEmpty(); count++) {
            try {
                readOne(files, waiting.remove(), waiting);
            } catch (IOException damaged) {
                whole = false;
            }
        }
        return whole;
    }

    private static void readOne(Vfs files, FileStatus file, Deque<FileStatus> waiting) throws IOException {
        for (String name : files.attributeNames(file.id())) {
            files.attribute(file.id(), name);
        }
        if (file.type() == FileType.DIRECTORY) {
            for (Listing listing = files.list(file.id(), 0);
                    !listing.entries().isEmpty();
                    listing = files.listAfter(listing)) {
                for (DirectoryEntry entry : listing.entries()) {
                    if (!entry.name().isDotOrDotDot()) {
                        files.lookUp(listing, entry).ifPresent(waiting::add);
                        files.lookUp(file.id(), entry.name());
                    }
                }
            }
        } else if (file.type() == FileType.SYMLINK) {
            files.readLink(file.id());
        } else if (file.type() == FileType.REGULAR) {
            files.read(file.id(), 0, ByteBuffer.allocate((int) Math.min(5000, file.size())));
            files.read(file.id(), Math.max(0, file.size() - 100), ByteBuffer.allocate(200));
            files.nextData(file.id(), files.nextHole(file.id(), 0));
        }
    }

    /** The sound image, with some sectors of its own. Copying all of it would take most of the time. */
    private final class ChangedImage extends ForwardingStorage {
        private final Map<Integer, byte[]> sectors;

        ChangedImage(Map<Integer, byte[]> sectors) {
            super(new MemoryStorage(sound));
            this.sectors = sectors;
        }

        @Override
        public synchronized void read(long position, ByteBuffer target) throws IOException {
            ByteBuffer whole = target.slice();
            super.read(position, target);
            sectors.forEach((number, bytes) -> {
                long from = Math.max(position, number * 512L);
                long to = Math.min(position + whole.limit(), number * 512L + 512);
                if (from < to) {
                    whole.put((int) (from - position), bytes, (int) (from % 512), (int) (to - from));
                }
            });
        }

        @Override
        public synchronized void write(long position, ByteBuffer source) throws IOException {
            if (position + source.remaining() > size()) {
                throw new EOFException();
            }
            for (int at = (int) position; source.hasRemaining(); ) {
                int length = Math.min(source.remaining(), 512 - at % 512);
                source.get(sectorOf(sectors, at), at % 512, length);
                at += length;
            }
        }
    }
}
