package org.cryptview.task.resize;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.encryption.ContainerLocation;
import org.cryptview.error.ContainerException;
import org.cryptview.fs.ext4.ExtRecovery;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fstools.FoundFileSystem;
import org.cryptview.fstools.ext4.MissingJournal;
import org.cryptview.os.process.Programs;
import org.cryptview.route.Plaintext;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;
import org.cryptview.user.User;

/** The programs that grow a file system while it is not mounted. */
final class FileSystemResizer {
    /** e2fsck's status when it has changed something, and all is well now. */
    private static final int CORRECTED = 1;

    /** The bits of its status for errors that it has left, and for a failure of its own; a signal sets one of the latter too. */
    private static final int UNCORRECTED = 4;

    private static final int COULD_NOT_CHECK = 0xf8;

    private static final String NTFS_PROBE = "ntfs-3g.probe";

    private static final String AGAIN = "the file system has not changed; once that is mended, run this again";
    private static final String REPAIR =
            "the file system has not grown; copy the container to a disk with room for all of it, where"
                    + " 'cryptview mount' shows the copy as volume.img, for 'e2fsck -f' to repair";

    private final boolean isExt;
    private final long used;
    private final String container;
    private final TemporaryMount bench;
    private final User user;

    private FileSystemResizer(boolean isExt, long used, ContainerLocation location) throws IOException {
        this.isExt = isExt;
        this.used = used;
        this.container = Path.of(location.name()).toRealPath().toString();
        this.user = location.user();
        this.bench = new TemporaryMount(user);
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
        FoundFileSystem superblock = FoundFileSystem.read(plaintext, content.get());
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
        return content.isPresent()
                && FoundFileSystem.read(plaintext, content.get()).size() <= size;
    }

    /** What to run for anything else. */
    static String advice(Optional<Content> content, ContainerLocation location) {
        String container = PrintableText.word(location.name()) + location.headerOption();
        String open = "Run: sudo cryptview open " + container + " files && sudo ";
        String mount = "Run: cryptview mount " + container + " volume, and then ";
        return content.map(found -> switch (found) {
                    case XFS -> open + "xfs_growfs files";
                    case BTRFS -> open + "btrfs filesystem resize max files";
                    case LVM -> "Run: sudo pvresize \"$(sudo cryptview mount " + container + " volume --loop)\"";
                    case PARTITION_TABLE -> mount + "fdisk volume/volume.img";
                    case FAT ->
                        "Copy the container first: a crash of fatresize can lose files. " + mount
                                + "fatresize -s max volume/volume.img";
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
            recover(plaintext);
        }
        List<String> command = isExt ? List.of("e2fsck", "-f", "-p") : List.of(NTFS_PROBE, "--readwrite");
        TemporaryMount.Outcome outcome = run(plaintext, command, AGAIN);
        int status = outcome.status();
        if (!isExt && status != 0) {
            throw failure(
                    command,
                    outcome,
                    "an NTFS that is hibernated or was not closed cleanly must not grow: let Windows check it, and shut that"
                            + " down without Fast Startup (shutdown /s /t 0)");
        }
        if (status > CORRECTED) {
            boolean damaged = (status & UNCORRECTED) != 0 && (status & COULD_NOT_CHECK) == 0;
            throw failure(command, outcome, damaged ? REPAIR : AGAIN);
        }
    }

    /** e2fsck 1.47.0 would drop the attributes of a file that a crash has caught being truncated. */
    private void recover(Plaintext plaintext) throws IOException {
        try {
            ExtRecovery.recover(plaintext);
        } catch (ContainerException hasItsOwnHint) {
            throw hasItsOwnHint;
        } catch (IOException e) {
            throw new Failure(
                    "cannot recover the file system in " + container + " from a crash: " + Failure.reason(e),
                    e instanceof CorruptionException ? REPAIR : AGAIN);
        }
    }

    /**
     * Grows it, and adds the journal that it was too small for.
     *
     * @param hint for when that fails
     */
    void grow(Plaintext plaintext, String hint) throws IOException {
        boolean lacksJournal = isExt && MissingJournal.isMissing(plaintext);
        // One --force answers its question. The other is for the mark for chkdsk that it leaves itself each time.
        succeed(
                plaintext,
                isExt ? List.of("resize2fs") : List.of("ntfsresize", "--force", "--force", "--no-progress-bar"),
                hint);
        if (lacksJournal) {
            Optional<List<String>> command = MissingJournal.command(plaintext);
            if (command.isPresent()) {
                succeed(plaintext, command.get(), hint);
            } else {
                user.warn("the file system still has no journal, so a crash while it is open can damage it;"
                        + " it gets one from a resize that leaves 8M free");
            }
        }
    }

    private void succeed(Plaintext plaintext, List<String> command, String hint) throws IOException {
        TemporaryMount.Outcome outcome = run(plaintext, command, hint);
        if (outcome.status() != 0) {
            throw failure(command, outcome, hint);
        }
    }

    /** A program takes a failure of the disk for damage, so then its verdict does not count. */
    private TemporaryMount.Outcome run(Plaintext plaintext, List<String> command, String hint) throws IOException {
        try {
            return bench.run(plaintext, container, command);
        } catch (IOException e) {
            throw new Failure(command.get(0) + " could not work on " + container + ": " + Failure.reason(e), hint);
        }
    }

    private static Failure failure(List<String> command, TemporaryMount.Outcome outcome, String hint) {
        String words = outcome.words().isEmpty() ? "it ended with status " + outcome.status() : outcome.words();
        return new Failure(command.get(0) + " failed: " + words, hint);
    }
}
