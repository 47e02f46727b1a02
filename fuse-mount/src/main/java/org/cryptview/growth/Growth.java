package org.cryptview.growth;

import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.accelerator.Gcrypt;
import org.cryptview.access.ContainerType;
import org.cryptview.access.Found;
import org.cryptview.access.Location;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.files.ContainerFiles;
import org.cryptview.output.Room;
import org.cryptview.platform.Platform;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.secrets.Credentials;
import org.cryptview.source.Place;
import org.cryptview.storage.Part;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.Storage;
import org.cryptview.system.Resources;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;

/** Grows a LUKS container in a file. Each step leaves the files readable, and may be taken again. */
public final class Growth {
    private final Location location;
    private final boolean sparse;
    private final Resources resources;
    private final Found found;
    private final Path file;

    /**
     * Claims the container.
     *
     * @param sparse whether freed sectors read as zeros
     */
    public Growth(Location location, boolean sparse, Resources resources) throws IOException {
        this.location = location;
        this.sparse = sparse;
        this.resources = resources;
        this.found = location.find(resources);
        Place place = found.place();
        this.file = place.source()
                .file()
                .filter(path -> place.isWhole() && place.source().isRaw() && Files.isRegularFile(path))
                .orElseThrow(() -> new UnsupportedException(
                        "resize grows only a container that is a whole, raw file",
                        "any other fills its disk, partition or image: grow that, and then the file system"));
        Place.whole(place.source()).claim(true, resources);
    }

    /** Gives the plaintext that many bytes, and lets its file system take them. */
    public void to(long size, boolean preallocate, Credentials credentials) throws IOException {
        Container container = checked(size);
        long dataOffset = container.info().dataOffset();
        try (Unlocked unlocked =
                credentials.unlock(Locked.of(container), location.name(), credentials.slot(), OptionalInt.empty())) {
            Secret key = unlocked.key().secret();
            Optional<Content> content;
            Optional<Resizer> resizer;
            try (Plaintext before = open(found.whole(), key)) {
                content = Content.of(before);
                resizer = Resizer.of(before, location);
            }
            if (resizer.isPresent()) {
                try (Plaintext before = open(ContainerFiles.open(file, true, resources), key)) {
                    resizer.get().check(before);
                }
            }
            lengthen(dataOffset + size, preallocate);
            if (resizer.isPresent()) {
                long used = resizer.get().used();
                HeldWrites held = new HeldWrites(
                        ContainerFiles.open(file, true, resources),
                        dataOffset
                                + used
                                + Math.floorMod(-used, container.info().sectorSize()));
                try (Plaintext after = open(held, key)) {
                    resizer.get().grow(after);
                }
                held.release();
            } else {
                location.user()
                        .tell("The container has grown, but not what is in it. "
                                + Resizer.advice(content, location.name()));
            }
        }
        Room.check(found.place(), location.user());
    }

    private Container checked(long size) throws IOException {
        Container container = found.read()
                .header()
                .filter(header -> ContainerType.LUKS.covers(header.info().type()))
                .orElseThrow(() -> new UnsupportedException("resize grows only LUKS containers"));
        if (container.layout().scheme().spec().authentication().isPresent()) {
            throw new UnsupportedException(
                    "resize does not grow a container with integrity protection",
                    "open it, and give its folder to 'cryptview create --from' with a larger --size");
        }
        ContainerInfo info = container.info();
        if (size < container.layout().size()
                || info.dataOffset() + size < found.whole().size()) {
            throw new UnsupportedException(
                    "resize does not shrink, and " + location.name() + " has " + Sizes.format(info.size()) + " ("
                            + info.size() + " bytes) already",
                    "for a smaller one, open it, and give its folder to 'cryptview create --from'");
        }
        if (size % info.sectorSize() != 0) {
            throw new UnsupportedException(
                    "--size must be a whole number of sectors of " + info.sectorSize() + " bytes");
        }
        if (layoutIn(new Lengthened(found.whole(), info.dataOffset() + size)).size() != size) {
            throw new UnsupportedException("the header of " + location.name() + " fixes its size, so it cannot grow");
        }
        return container;
    }

    private void lengthen(long length, boolean preallocate) throws IOException {
        try (FileChannel channel = FileChannel.open(file, WRITE)) {
            if (preallocate) {
                Platform.current().disks().preallocate(file, length);
            } else if (channel.size() < length) {
                channel.write(ByteBuffer.allocate(1), length - 1);
            }
            channel.force(true);
        }
    }

    private Layout layoutIn(Storage data) throws IOException {
        return found.reader()
                .read(found.detachedHeader().orElse(data), data)
                .header()
                .orElseThrow()
                .layout();
    }

    private Plaintext open(Storage data, Secret key) throws IOException {
        return Route.to(data, Part.whole(data), layoutIn(data))
                .open(data, key, Access.READ_WRITE, sparse, Gcrypt.whereFaster());
    }

    /** The container as it would be, for its header to be read. */
    private record Lengthened(Storage present, long size) implements Storage {
        @Override
        public void read(long position, ByteBuffer target) throws IOException {
            present.read(position, target);
        }

        @Override
        public void write(long position, ByteBuffer source) throws IOException {
            throw new UnsupportedException("the container has not grown yet");
        }

        @Override
        public void sync() {}
    }
}
