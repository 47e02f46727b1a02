package org.cryptview.task.resize;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerLocation;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.Formats;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.Platform;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.lock.FileExtent;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.SourcePart;
import org.cryptview.source.file.ResizeRecord;
import org.cryptview.source.file.SectorChanges;
import org.cryptview.source.output.FreeSpace;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;

/**
 * Grows a container in a file. The old file system changes only through a {@link ResizeRecord}, so wherever this is
 * stopped, the files are readable and a second run finishes.
 */
public final class ContainerResize {
    private final ContainerLocation location;
    private final boolean sparse;
    private final Resources resources;
    private final LockedContainer locked;
    private final Path file;
    private final Container container;

    /** Claims the container. With {@code sparse}, freed sectors read as zeros. */
    public ContainerResize(ContainerRequest request, boolean sparse, Resources resources) throws IOException {
        this.location = request.location();
        this.sparse = sparse;
        this.resources = resources;
        checkGrows(request.format());
        this.locked = request.find(resources);
        this.file = claim(locked.sourcePart(), resources);
        checkGrows(locked.format());
        this.container = locked.header();
        locked.format().checkMayGrow(container);
    }

    /** A source's own claim would apply a record, or refuse a stale one. Here, both are steps of the work. */
    private static Path claim(SourcePart sourcePart, Resources resources) throws IOException {
        Path file = sourcePart
                .source()
                .file()
                .filter(path -> sourcePart.isWhole()
                        && sourcePart.source().kind().isEmpty()
                        && sourcePart.source().isRaw())
                .filter(Files::isRegularFile)
                .orElseThrow(() -> new UnsupportedException(
                        "resize grows only a container that is a whole, raw file",
                        "any other fills its disk, partition or image: grow that, and then the file system"));
        sourcePart.checkWritable();
        sourcePart.watchName(resources);
        // This names a file that cannot be written better than a lock that fails does.
        ContainerFiles.open(file, true, resources);
        Platform.current().disks().claim(FileExtent.whole(file), true, resources);
        return file;
    }

    private static void checkGrows(ContainerFormat format) throws UnsupportedException {
        if (!format.supports(ContainerOperation.GROW)) {
            throw new UnsupportedException(
                    "resize grows only " + Formats.titlesSupporting(ContainerOperation.GROW) + " containers",
                    "for any other, open it, and give its folder to 'cryptview create --from' with a larger --size");
        }
    }

    /** Gives the plaintext its new size, and lets its file system take that. */
    public void to(NewSize wanted, boolean preallocate) throws IOException {
        Optional<ResizeRecord> record = ResizeRecord.read(file, openFile());
        long size = absolute(wanted, record);
        checkCanBe(size, record.map(ResizeRecord::volumeSize).orElse(presentSize()));
        try (Unlocked unlocked = locked.unlock()) {
            Secret key = unlocked.key().secret();
            if (record.isPresent()) {
                recover(record.get(), key);
                checkCanBe(size, presentSize());
            }
            grow(new Run(container.info().dataOffset(), size), preallocate, key);
        }
        FreeSpace.warnIfShort(locked.sourcePart(), location.user());
    }

    /** An interrupted run has lengthened the file already, so its increase is not added a second time. */
    private long absolute(NewSize wanted, Optional<ResizeRecord> record) throws IOException {
        if (!wanted.isIncrease()) {
            return wanted.bytes();
        }
        long present =
                record.map(ResizeRecord::volumeSize).orElse(layoutIn(openFile()).size());
        if (record.isEmpty() && !ResizeRecord.mayHaveLostHeader(Files.size(file))) {
            return present + wanted.bytes();
        }
        location.user()
                .tell("Finishing the interrupted resize to " + Sizes.format(present)
                        + ". To add more, run this command again afterwards.");
        return present;
    }

    /** The whole sectors that the file has after its header, whether or not that lets the volume take them all. */
    private long presentSize() throws IOException {
        long bytes = Files.size(file) - container.info().dataOffset();
        return bytes - bytes % SectorChanges.SECTOR;
    }

    private void checkCanBe(long size, long present) throws IOException {
        ContainerInfo info = container.info();
        if (size < present) {
            throw new UnsupportedException(
                    "resize does not shrink, and " + location.name() + " has " + Sizes.format(present) + " (" + present
                            + " bytes) already",
                    "for a smaller one, open it, and give its folder to 'cryptview create --from'");
        }
        if (size % info.sectorSize() != 0) {
            throw new UnsupportedException(
                    "--size must be a whole number of sectors of " + info.sectorSize() + " bytes");
        }
        Storage asItWouldBe = new ForwardingStorage(locked.data()) {
            @Override
            public long size() {
                return info.dataOffset() + size;
            }
        };
        if (layoutIn(asItWouldBe).size() != size) {
            throw new UnsupportedException("the header of " + location.name() + " fixes its size, so it cannot grow");
        }
    }

    /** Deals with what an interrupted run has left. */
    private void recover(ResizeRecord record, Secret key) throws IOException {
        if (!record.isStale()) {
            record.dropBody();
            return;
        }
        try (Plaintext present = open(record.container(), key)) {
            record.discard(/* roomIsInUse= */ !FileSystemResizer.endsWithin(present, record.volumeSize()));
        }
        location.user()
                .warn("another program has written to " + location.name()
                        + " since a resize was interrupted, so what that had left to do is dropped");
    }

    private void grow(Run data, boolean preallocate, Secret key) throws IOException {
        Storage present = openFile();
        String advice;
        Optional<FileSystemResizer> resizer;
        try (Plaintext before = open(present, key)) {
            advice = FileSystemResizer.advice(before, location);
            resizer = FileSystemResizer.of(before, location);
        }
        if (resizer.isEmpty()) {
            lengthen(data, preallocate, /* withRecord= */ false);
            location.user().tell("The container has grown, but not what is in it. " + advice);
            return;
        }
        long used = resizer.get().used();
        HeldWrites held = new HeldWrites(
                data.start() + used + Math.floorMod(-used, container.info().sectorSize()));
        try (Plaintext before = open(present, held, key)) {
            resizer.get().check(before);
        }
        lengthen(data, preallocate, /* withRecord= */ true);
        String hint = "the file system has not grown; once that is mended, run this again with --size " + data.length();
        Storage lengthened = openFile();
        try (Plaintext after = open(lengthened, held, key)) {
            resizer.get().grow(after, hint);
        }
        ResizeRecord record;
        try {
            record = ResizeRecord.commit(file, data, held.changesTo(lengthened), resources);
        } catch (IOException e) {
            throw new Failure("cannot write to " + file + ": " + Failure.reason(e), hint);
        }
        record.finish();
    }

    /** If the disk has no room for that, the file keeps the length that it had. */
    private void lengthen(Run data, boolean preallocate, boolean withRecord) throws IOException {
        long oldLength = Files.size(file);
        try {
            if (withRecord) {
                ResizeRecord.begin(file, data, resources);
            } else {
                ResizeRecord.setLength(file, data.end());
            }
            if (preallocate) {
                Platform.current().disks().preallocate(file, data.end());
            }
        } catch (IOException e) {
            ResizeRecord.setLength(file, oldLength);
            throw new IOException("cannot lengthen " + file + ": " + Failure.reason(e), e);
        }
    }

    /** A storage keeps the size that the file had when it was opened. */
    private Storage openFile() throws IOException {
        return ContainerFiles.open(file, true, resources);
    }

    private Layout layoutIn(Storage data) throws IOException {
        return locked.readHeader(data).header().orElseThrow().layout();
    }

    private Plaintext open(Storage data, Secret key) throws IOException {
        return route(data).open(data, key, Access.READ_ONLY, sparse, GcryptAccelerator.whereFaster());
    }

    /** The header is read past what is held, so that a later change of keys does not make the record stale. */
    private Plaintext open(Storage data, HeldWrites held, Secret key) throws IOException {
        return route(data).open(held.over(data), key, Access.READ_WRITE, sparse, GcryptAccelerator.whereFaster());
    }

    private Route route(Storage data) throws IOException {
        return Route.to(data, Part.whole(data), layoutIn(data));
    }

    /** The size that a plaintext is to have, or the bytes that it is to grow by. */
    public record NewSize(long bytes, boolean isIncrease) {}
}
