package org.cryptview.os.lock;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.claim.ClaimMarks;
import org.cryptview.os.process.Resources;
import org.cryptview.os.waiting.Polling;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;

/**
 * The lock files beside one container, for storage that file locks do not cross. A writer makes one only there, but
 * they are honoured everywhere: the server sees the same folder as its own disk.
 *
 * <p>NAME.cryptview-lock covers all the data, NAME.START+LENGTH.cryptview-lock a part of it, and
 * NAME.header.cryptview-lock a key operation. A writer makes its own first and looks for others after, so of two that
 * overlap, at least one sees the other.
 */
public final class LockFiles {
    private static final String SUFFIX = ClaimMarks.LOCK_FILE_SUFFIX;
    private static final String WAIVER = "CRYPTVIEW_NO_LOCK_FILE";

    /** Bytes of a name that leave room for the longest ending, within the usual 255. */
    private static final int LONGEST_STEM = 180;

    /** For an owner to write its name into a new file, and for a client's cache to forget a deleted one. */
    private static final Duration SETTLING = Duration.ofSeconds(2);

    private final LockFileHost host;
    private final Path container;
    private final String stem;
    private final boolean writing;

    /** A lock file that is in the way. */
    private record Obstacle(LockFile file, Optional<LockOwner> owner, LockOwner.State state) {}

    private LockFiles(LockFileHost host, Path container, boolean writing) {
        this.host = host;
        this.container = container;
        this.writing = writing;
        String name = container.getFileName().toString();
        stem = name.getBytes(UTF_8).length <= LONGEST_STEM ? name : LockOwner.digest(name);
    }

    /**
     * Makes this process the one writer of an extent, or checks for a reader that there is none.
     *
     * @throws BusyException if a lock file is in the way
     */
    public static void claim(LockFileHost host, FileExtent extent, boolean writing, Resources resources)
            throws IOException {
        if (hasFolder(extent.path())) {
            LockFiles locks = new LockFiles(host, extent.path().toRealPath(), writing);
            Optional<Obstacle> obstacle = locks.takeData(extent, resources);
            if (obstacle.isPresent()) {
                throw locks.refusal(obstacle.get());
            }
        }
    }

    /**
     * Keeps other key operations away. Returns false if one is under way that can be seen to end.
     *
     * @throws BusyException if it cannot, since waiting might then be for ever
     */
    public static boolean tryLockHeader(LockFileHost host, Path path, boolean writing, Resources resources)
            throws IOException {
        if (!hasFolder(path)) {
            return true;
        }
        LockFiles locks = new LockFiles(host, path.toRealPath(), writing);
        LockFile own = locks.named(".header");
        boolean making = locks.mustMakeOne();
        Optional<Obstacle> obstacle = making ? locks.take(own, resources) : locks.obstacleIn(own);
        if (obstacle.isPresent() && obstacle.get().state() != LockOwner.State.RUNNING) {
            throw locks.refusal(obstacle.get());
        }
        if (making && obstacle.isEmpty()) {
            own.deleteAfterSignal();
        }
        return obstacle.isEmpty();
    }

    /** A deleted file can still be named, through /dev/fd. */
    private static boolean hasFolder(Path path) throws IOException {
        try {
            return Files.isRegularFile(path.toRealPath());
        } catch (NoSuchFileException | AccessDeniedException outOfReach) {
            return false;
        }
    }

    private Optional<Obstacle> takeData(FileExtent extent, Resources resources) throws IOException {
        LockFile own = named(extent.isWhole() ? "" : "." + extent.start() + "+" + extent.length());
        boolean making = mustMakeOne();
        Optional<Obstacle> obstacle = making ? take(own, resources) : obstacleIn(own);
        for (LockFile other : overlapping(extent)) {
            // By path, since the first call of a record's equals adds some 30 ms to the start.
            if (obstacle.isEmpty() && !other.path().equals(own.path())) {
                obstacle = obstacleIn(other);
            }
        }
        if (making && obstacle.isEmpty()) {
            own.deleteAfterSignal();
        }
        return obstacle;
    }

    private boolean mustMakeOne() throws IOException {
        return writing && !"1".equals(System.getenv(WAIVER)) && host.needsLockFile(container);
    }

    private LockFile named(String part) {
        return new LockFile(container.resolveSibling(stem + part + SUFFIX));
    }

    private List<LockFile> overlapping(FileExtent extent) throws IOException {
        Pattern part =
                Pattern.compile(Pattern.quote(stem) + "\\.([0-9]{1,19})\\+([0-9]{1,19})" + Pattern.quote(SUFFIX));
        List<LockFile> found = new ArrayList<>(List.of(named("")));
        try (DirectoryStream<Path> folder = Files.newDirectoryStream(container.resolveSibling("."))) {
            for (Path entry : folder) {
                Matcher name = part.matcher(entry.getFileName().toString());
                if (name.matches()
                        && extent.overlaps(new FileExtent(container, bytes(name.group(1)), bytes(name.group(2))))) {
                    found.add(new LockFile(container.resolveSibling(name.group())));
                }
            }
        } catch (AccessDeniedException mayOnlyPassThrough) {
            // The locks on the whole and on the very same part are still found, by their names.
        } catch (DirectoryIteratorException e) {
            throw new IOException("cannot look for lock files beside " + container, e);
        }
        return found;
    }

    private static long bytes(String digits) {
        return new BigInteger(digits)
                .min(BigInteger.valueOf(FileExtent.TO_THE_END))
                .longValue();
    }

    private Optional<Obstacle> take(LockFile own, Resources resources) throws IOException {
        AtomicReference<Obstacle> found = new AtomicReference<>();
        boolean settled = Polling.until(SETTLING, () -> {
            if (tryCreate(own, resources)) {
                return true;
            }
            Optional<Obstacle> obstacle = obstacleIn(own);
            obstacle.ifPresent(found::set);
            return obstacle.isPresent();
        });
        return settled ? Optional.ofNullable(found.get()) : Optional.of(nameless(own));
    }

    private boolean tryCreate(LockFile own, Resources resources) throws IOException {
        try {
            return own.tryCreate(host.self(), resources);
        } catch (FileSystemException e) {
            throw new UnsupportedException(
                    "cannot create " + own.path() + ", which must keep other writers out on this storage: "
                            + Failure.reason(e),
                    Failure.reason(e).matches("(?s).*(No space left|uota exceeded).*")
                            ? "make room on its disk, or only read"
                            : "make its folder writable, or only read; if nothing else can write to the container, run"
                                    + " 'export " + WAIVER + "=1'");
        }
    }

    /** A writer clears a dead owner's lock on the way. */
    private Optional<Obstacle> obstacleIn(LockFile file) throws IOException {
        Polling.until(SETTLING, () -> !file.read().equals(Optional.of("")));
        Optional<String> text = file.read();
        if (text.isEmpty()) {
            return Optional.empty();
        }
        Optional<LockOwner> owner = LockOwner.parse(text.get());
        LockOwner.State state = owner.isPresent() ? owner.get().stateOn(host) : LockOwner.State.OUT_OF_SIGHT;
        if (state == LockOwner.State.ENDED) {
            return writing ? clear(file, owner.orElseThrow()) : Optional.empty();
        }
        // A snapshot keeps the lock files of its moment, and nobody could delete them.
        boolean frozen =
                !writing && state != LockOwner.State.RUNNING && !Files.isWritable(container.resolveSibling("."));
        return frozen ? Optional.empty() : Optional.of(new Obstacle(file, owner, state));
    }

    private Optional<Obstacle> clear(LockFile file, LockOwner dead) throws IOException {
        try {
            return file.clear(dead, host.self()).map(LockFiles::nameless);
        } catch (FileSystemException notOursToDelete) {
            return Optional.of(new Obstacle(file, Optional.of(dead), LockOwner.State.ENDED));
        }
    }

    private static Obstacle nameless(LockFile file) {
        return new Obstacle(file, Optional.empty(), LockOwner.State.OUT_OF_SIGHT);
    }

    private BusyException refusal(Obstacle obstacle) {
        String remove = "rm " + PrintableText.word(obstacle.file().path());
        String who = obstacle.owner()
                .map(owner -> "process " + owner.pid() + " on " + owner.host())
                .orElse("an owner that cannot be read");
        return new BusyException(
                container + " is in use: its lock file names " + who,
                switch (obstacle.state()) {
                    case RUNNING -> "that process is running; 'cryptview status' lists what is mounted";
                    case ENDED -> "that process has ended; as someone who may, run: " + remove;
                    case OUT_OF_SIGHT -> "end that writer where it runs; only if it has ended already, run: " + remove;
                });
    }
}
