package org.cryptview.os.lock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import org.cryptview.os.process.Resources;
import org.cryptview.user.Failure;

/** One lock file. Whoever creates it holds it, until it is deleted. */
record LockFile(Path path) {
    private static final int LONGEST = 4096;

    /** Returns false if it exists. Otherwise it is held until {@code resources} are closed, or a signal ends the JVM. */
    boolean tryCreate(LockOwner self, Resources resources) throws IOException {
        FileChannel created;
        try {
            created = FileChannel.open(path, CREATE_NEW, WRITE);
        } catch (FileSystemException e) {
            // SFTP has no code for a file that exists, so sshfs may say that it is not permitted.
            if (e instanceof FileAlreadyExistsException || Files.exists(path, NOFOLLOW_LINKS)) {
                return false;
            }
            throw e;
        }
        try (created) {
            Channels.newOutputStream(created).write(self.text().getBytes(UTF_8));
            created.force(true);
        } catch (IOException e) {
            Files.deleteIfExists(path);
            throw new FileSystemException(path.toString(), null, Failure.reason(e));
        }
        resources.add(() -> deleteIfOf(self));
        return true;
    }

    /**
     * Has a signal delete it too. Unlike a shutdown hook, this comes after all of those: a daemon goes on writing in
     * its own for as long as its mount is busy.
     */
    void deleteAfterSignal() {
        path.toFile().deleteOnExit();
    }

    /** Its text, if it exists. That is empty if it cannot be read, or is no regular file. */
    Optional<String> read() {
        try {
            if (!Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS)
                    .isRegularFile()) {
                return Optional.of("");
            }
            try (InputStream text = Files.newInputStream(path, NOFOLLOW_LINKS)) {
                return Optional.of(new String(text.readNBytes(LONGEST), UTF_8));
            }
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        } catch (IOException unreadable) {
            return Files.exists(path, NOFOLLOW_LINKS) ? Optional.of("") : Optional.empty();
        }
    }

    /**
     * Deletes what a dead owner left. Two that did so at once could delete each other's new lock, so it takes a lock
     * of its own.
     *
     * @return that lock, if another has it
     */
    Optional<LockFile> clear(LockOwner dead, LockOwner self) throws IOException {
        LockFile turn = new LockFile(path.resolveSibling(path.getFileName() + "-clearing"));
        try (Resources held = new Resources()) {
            if (!turn.tryCreate(self, held)) {
                return Optional.of(turn);
            }
            deleteIfOf(dead);
            return Optional.empty();
        }
    }

    private void deleteIfOf(LockOwner owner) throws IOException {
        if (read().flatMap(LockOwner::parse).equals(Optional.of(owner))) {
            Files.deleteIfExists(path);
        }
    }
}
