package org.cryptview.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.lock.FileExtent;
import org.cryptview.os.process.Resources;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.user.User;

/**
 * A part of a source: where a container is, or is to be.
 *
 * @param tableSectorSize the sector size that the partition table around it was written for, if there is one
 */
public record SourcePart(Source source, Part part, OptionalInt tableSectorSize) {
    /** Each run costs a file descriptor to lock. Beyond this many, all that lies between them is locked too. */
    private static final int MOST_LOCKS = 16;

    public SourcePart(Source source, Part part) {
        this(source, part, OptionalInt.empty());
    }

    /** All of a source, however large it is or becomes. */
    public static SourcePart whole(Source source) {
        return new SourcePart(source, Part.of("", List.of(new Run(0, FileExtent.TO_THE_END))));
    }

    public boolean isWhole() {
        return part.name().isEmpty();
    }

    /** The sector size of the disk that it lies on: the device's, or in an image the partition table's. */
    public OptionalInt diskSectorSize() throws IOException {
        OptionalInt device = source.sectorSize();
        return device.isPresent() ? device : tableSectorSize;
    }

    /** The byte of the source at which it begins. */
    public long start() {
        return part.runs().get(0).start();
    }

    /** Its bytes from an offset on, as those of a file, if they lie together in one. */
    public Optional<FileExtent> inFile(long offset) {
        return source.file()
                .filter(file -> source.isRaw() && part.runs().size() == 1)
                .map(file -> new FileExtent(file, start() + offset, part.size() - offset));
    }

    /** Makes this process its one writer or one of its readers, and returns the whole source. */
    public Storage claim(boolean writing, Resources resources) throws IOException {
        if (writing) {
            checkWritable();
        }
        List<Run> runs = part.runs();
        long first = runs.stream().mapToLong(Run::start).min().orElse(0);
        long last = runs.stream().mapToLong(Run::end).max().orElse(0);
        return source.claim(
                runs.size() > MOST_LOCKS ? List.of(new Run(first, last - first)) : runs, writing, resources);
    }

    public Optional<String> readOnlyReason() {
        return source.readOnlyReason().or(part::readOnlyReason);
    }

    /** Opens it for a change to a header, once no other program is making one. */
    public Storage openForKeys(Resources resources, User user) throws IOException {
        checkWritable();
        watchName(resources);
        Storage bytes = part.on(source.openForKeys(resources));
        lockHeader(true, resources, user);
        return bytes;
    }

    public void checkWritable() throws UnsupportedException {
        Optional<String> reason = readOnlyReason();
        if (reason.isPresent()) {
            throw new UnsupportedException(
                    "cannot write to " + source + ": " + reason.get(),
                    source.wayToWrite().orElse(null));
        }
    }

    /** For a command that writes in place: has it fail at its end if a sync client, say, has replaced the file meanwhile. */
    public void watchName(Resources resources) throws IOException {
        watchName(resources, "run the command again");
    }

    /** The same with a hint of its own, for where a second run could do harm. */
    public void watchName(Resources resources, String hint) throws IOException {
        Optional<Path> path = source.file().filter(Files::isRegularFile);
        if (path.isPresent()) {
            OpenedFile file = resources.add(new OpenedFile(path.get()));
            resources.add(() -> {
                if (!file.presentName().equals(Optional.of(file.name()))) {
                    throw new Failure(
                            source
                                    + " was replaced, moved or deleted meanwhile, so no file of that name has the change",
                            hint);
                }
            });
        }
    }

    /** Waits until no other key operation is under way, and keeps the next one waiting. No lock reaches a server. */
    public void lockHeader(boolean writing, Resources resources, User user) throws IOException {
        Optional<Path> file = source.file().filter(Files::exists);
        if (file.isPresent()) {
            ContainerFiles.lockHeader(file.get(), writing, resources, user);
        }
    }
}
