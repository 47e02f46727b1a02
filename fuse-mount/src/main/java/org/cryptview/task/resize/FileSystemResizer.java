package org.cryptview.task.resize;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.format.ContainerLocation;
import org.cryptview.mount.filesystem.Superblock;
import org.cryptview.os.posix.Programs;
import org.cryptview.route.Plaintext;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;

/** The programs that grow a file system while it is not mounted. */
final class FileSystemResizer {
    /** e2fsck's status when it has changed something, and all is well now. */
    private static final int CORRECTED = 1;

    private static final String NTFS_PROBE = "ntfs-3g.probe";

    private final boolean isExt;
    private final long used;
    private final String container;
    private final TemporaryMount bench;

    private FileSystemResizer(boolean isExt, long used, ContainerLocation location) throws IOException {
        this.isExt = isExt;
        this.used = used;
        this.container = Path.of(location.name()).toRealPath().toString();
        this.bench = new TemporaryMount(location.user());
    }

    /** Empty for what has no such programs. Says at once what is missing. */
    static Optional<FileSystemResizer> of(Plaintext plaintext, ContainerLocation location) throws IOException {
        Optional<Content> content = growable(plaintext);
        if (content.isEmpty()) {
            return Optional.empty();
        }
        boolean isExt = content.get() == Content.EXT;
        Programs.require(isExt ? "resize2fs" : "ntfsresize", isExt ? "e2fsprogs" : "ntfs-3g");
        if (!isExt) {
            Programs.require(NTFS_PROBE, "ntfs-3g");
        }
        Superblock superblock = Superblock.read(plaintext, content.get());
        superblock.checkFits(plaintext.size());
        // NTFS keeps a spare boot sector after the bytes that it counts.
        return Optional.of(new FileSystemResizer(
                isExt, Math.min(plaintext.size(), superblock.size() + (isExt ? 0 : 4096)), location));
    }

    private static Optional<Content> growable(Plaintext plaintext) throws IOException {
        return Content.of(plaintext).filter(List.of(Content.EXT, Content.NTFS)::contains);
    }

    /** Whether the plaintext holds an ext4 or NTFS that ends within so many bytes. */
    static boolean endsWithin(Plaintext plaintext, long size) throws IOException {
        Optional<Content> content = growable(plaintext);
        return content.isPresent() && Superblock.read(plaintext, content.get()).size() <= size;
    }

    /** What to run for anything else. */
    static String advice(Optional<Content> content, String container) {
        String open = "Run: sudo cryptview open " + PrintableText.word(container) + " files && sudo ";
        String mount = "Run: cryptview mount " + PrintableText.word(container) + " volume, and then ";
        return content.map(found -> switch (found) {
                    case XFS -> open + "xfs_growfs files";
                    case BTRFS -> open + "btrfs filesystem resize max files";
                    case LVM ->
                        "Run: sudo pvresize \"$(sudo cryptview mount " + PrintableText.word(container)
                                + " volume --loop)\"";
                    case PARTITION_TABLE -> mount + "fdisk volume/volume.img";
                    case FAT -> mount + "fatresize -s max volume/volume.img";
                    default -> "No program is known to grow " + found + ".";
                })
                .orElse("It holds nothing that is known here.");
    }

    /** The bytes that the file system had. */
    long used() {
        return used;
    }

    /**
     * resize2fs takes only a file system that has just been checked. ntfsresize checks the structures by itself, but with
     * {@code --force} not whether Windows still has a part of them in memory or in its log.
     */
    void check(Plaintext plaintext) throws IOException {
        if (isExt) {
            run(
                    plaintext,
                    List.of("e2fsck", "-f", "-p"),
                    CORRECTED,
                    "the file system has not grown; 'cryptview mount' shows it as volume.img, for 'e2fsck -f' to repair");
        } else {
            run(
                    plaintext,
                    List.of(NTFS_PROBE, "--readwrite"),
                    0,
                    "an NTFS that is hibernated or was not closed cleanly must not grow: let Windows check it, and shut that"
                            + " down without Fast Startup (shutdown /s /t 0)");
        }
    }

    /** The hint is for when that fails. */
    void grow(Plaintext plaintext, String hint) throws IOException {
        // One --force answers its question. The other is for the mark for chkdsk that it leaves itself each time.
        run(
                plaintext,
                isExt ? List.of("resize2fs") : List.of("ntfsresize", "--force", "--force", "--no-progress-bar"),
                0,
                hint);
    }

    private void run(Plaintext plaintext, List<String> command, int worstSuccess, String hint) throws IOException {
        try {
            bench.run(plaintext, container, command, worstSuccess);
        } catch (IOException e) {
            throw new Failure(command.get(0) + " failed: " + Failure.reason(e), hint);
        }
    }
}
