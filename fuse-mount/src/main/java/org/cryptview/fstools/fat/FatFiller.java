package org.cryptview.fstools.fat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.fat.FatDirectory;
import org.cryptview.fs.fat.FatEntry;
import org.cryptview.fs.fat.FatFileSystem;
import org.cryptview.fstools.FolderLayout;
import org.cryptview.fstools.Mkfs;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/**
 * Puts a folder into a new FAT. mtools lays it out in a scratch image, but sees only {@link PlaceholderTree}. The real
 * names and contents take their places on the way into the volume. So none of them is ever in a temporary file, and
 * mtools, which alters many names that are not ASCII, has none to alter.
 */
final class FatFiller implements FolderLayout {
    /** The top folder of FAT12 and FAT16 cannot grow. These are the usual and the largest number of its slots. */
    private static final int USUAL_ROOT_SLOTS = 512;

    private static final int MOST_ROOT_SLOTS = 32_768;

    /** From this size on, mkfs.fat makes FAT32. */
    private static final long FAT32_SIZE = 512L << 20;

    /** So many of the longest names fit on a command line. */
    private static final int NAMES_PER_RUN = 400;

    /** These overrule the user's own, which could turn long names off. */
    private static final Map<String, String> MTOOLS_SETTINGS =
            Map.of("TZ", "UTC0", "MTOOLS_SKIP_CHECK", "1", "MTOOLS_NO_VFAT", "0", "MTOOLS_NAME_NUMERIC_TAIL", "1");

    private final MkfsFat mkfs;
    private final FatInputFolder tree;
    private final ByteBuffer chunk = ByteBuffer.allocateDirect(1 << 20);

    FatFiller(MkfsFat mkfs, FatInputFolder tree) {
        this.mkfs = mkfs;
        this.tree = tree;
    }

    @Override
    public long size() {
        return FatInputFolder.slotsFor(tree.top()) > MOST_ROOT_SLOTS ? Math.max(FAT32_SIZE, tree.size()) : tree.size();
    }

    /** What mkfs.fat must be told, so that the top folder has room for its names and some more. */
    private List<String> mkfsOptions(long size) {
        int slots = FatInputFolder.slotsFor(tree.top());
        if (size >= FAT32_SIZE || slots <= USUAL_ROOT_SLOTS) {
            return List.of();
        }
        return slots > MOST_ROOT_SLOTS
                ? List.of("-F", "32")
                : List.of("-r", String.valueOf(Math.min(MOST_ROOT_SLOTS, 2 * Integer.highestOneBit(slots))));
    }

    /** Has mtools make the directories and allot the clusters. */
    @Override
    public void make(Mkfs.Job job) throws IOException {
        Path image = job.image();
        mkfs.makeWith(job, mkfsOptions(job.size()));
        checkFits(image);
        List<String> names = PlaceholderTree.namesFor(tree.top());
        try (PlaceholderTree placeholders = new PlaceholderTree(tree.top())) {
            for (int from = 0; from < names.size(); from += NAMES_PER_RUN) {
                mcopy(placeholders.folder(), names.subList(from, Math.min(names.size(), from + NAMES_PER_RUN)), image);
            }
        }
    }

    private static void mcopy(Path folder, List<String> names, Path image) throws IOException {
        List<String> command =
                new ArrayList<>(List.of("mcopy", "-i", image.toAbsolutePath().toString(), "-s", "-m", "-Q", "-D", "s"));
        command.addAll(names);
        command.add("::/");
        ProcessBuilder builder = Programs.builder(command).directory(folder.toFile());
        builder.environment().putAll(MTOOLS_SETTINGS);
        try {
            Programs.run(builder);
        } catch (IOException e) {
            throw Mkfs.failure("mcopy cannot lay the folder out", e);
        }
    }

    private void checkFits(Path image) throws IOException {
        try (FileStorage storage = FileStorage.openReadOnly(image)) {
            FatFileSystem empty = new FatFileSystem(storage);
            long needed = tree.bytesWith(empty.clusterSize());
            if (needed > empty.capacity()) {
                throw new UnsupportedException(
                        "the folder needs " + Sizes.format(needed) + " in FAT, and there is room for "
                                + Sizes.format(empty.capacity()),
                        "give a larger --size, or a larger disk");
            }
        }
    }

    /** Free clusters are left as they are. */
    @Override
    public void copy(Path image, Storage volume, LongConsumer progress) throws IOException {
        try (FileStorage storage = FileStorage.openReadOnly(image)) {
            FatFileSystem plan = new FatFileSystem(storage);
            for (long at = 0; at < plan.dataStart(); at += chunk.capacity()) {
                storage.read(at, chunk.clear().limit((int) Math.min(chunk.capacity(), plan.dataStart() - at)));
                volume.write(at, chunk.flip());
            }
            long written = fill(plan, plan.root(), tree.top(), volume, progress);
            progress.accept(volume.size() - written);
        }
    }

    /** Returns the bytes of the files in the directory and below. */
    private long fill(
            FatFileSystem plan,
            FatDirectory directory,
            List<FatInputFolder.Node> nodes,
            Storage volume,
            LongConsumer progress)
            throws IOException {
        Map<String, FatEntry> entries = new HashMap<>();
        directory.entries().forEach(entry -> entries.put(entry.name(), entry));
        List<String> names = PlaceholderTree.namesFor(nodes);
        long written = 0;
        for (int i = 0; i < nodes.size(); i++) {
            FatInputFolder.Node node = nodes.get(i);
            FatEntry entry = entries.get(names.get(i));
            if (entry == null || entry.size() != (node.isFolder() ? 0 : node.size())) {
                throw new IOException("mcopy has made no room for " + node.path());
            }
            directory.rename(entry, node.name());
            if (node.isFolder()) {
                written += fill(plan, plan.directory(entry), node.children(), volume, progress);
            } else {
                copyFile(node.path(), plan.contentOf(entry).on(volume), progress);
                written += node.size();
            }
        }
        directory.writeTo(volume);
        return written;
    }

    private void copyFile(Path path, Storage content, LongConsumer progress) throws IOException {
        try (FileChannel file = FileChannel.open(path)) {
            long at = 0;
            while (read(file, path) && at + chunk.limit() <= content.size()) {
                content.write(at, chunk);
                at += chunk.limit();
                progress.accept(chunk.limit());
            }
            if (at < content.size() || chunk.hasRemaining()) {
                throw new UnsupportedException(path + " has changed its size while the folder was copied");
            }
        }
    }

    /** Leaves the file's next bytes in the chunk, and tells whether there were any. */
    private boolean read(FileChannel file, Path path) throws IOException {
        try {
            file.read(chunk.clear());
            return chunk.flip().hasRemaining();
        } catch (IOException e) {
            throw new IOException("cannot read " + path + ": " + Failure.reason(e), e);
        }
    }
}
