package org.cryptview.encryption;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.disk.Content;
import org.cryptview.error.BadSectorException;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Disk;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.WriteBehindStorage;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Integrity;
import org.cryptview.volume.Layout;
import org.jspecify.annotations.Nullable;

/** A container that has been found, with its files open to be read. It is unlocked, and then gives the route to its plaintext. */
public final class LockedContainer {
    private final ContainerRequest request;
    private final SourcePart sourcePart;
    private final List<Disk.Step> steps;
    private final Optional<Storage> detachedHeader;
    private final HeaderReader reader;
    private final Object fileIdentity;
    private Storage whole;
    private Storage data;
    private @Nullable Locked locked;

    /** Reads a header, or stands in for one. */
    @FunctionalInterface
    public interface HeaderReader {
        Locked read(Storage header, Storage data) throws IOException;
    }

    /**
     * Reads no header yet.
     *
     * @param whole the source that it lies in
     * @param steps the partitions and logical volumes that lead to it
     */
    public LockedContainer(
            ContainerRequest request,
            SourcePart sourcePart,
            Storage whole,
            List<Disk.Step> steps,
            Optional<Storage> detachedHeader,
            HeaderReader reader)
            throws IOException {
        this.request = request;
        this.sourcePart = sourcePart;
        this.whole = whole;
        this.data = Integrity.scanningJournalOnce(sourcePart.part().on(whole));
        this.steps = steps;
        this.detachedHeader = detachedHeader;
        this.reader = reader;
        this.fileIdentity = fileIdentity();
    }

    public ContainerRequest request() {
        return request;
    }

    public SourcePart sourcePart() {
        return sourcePart;
    }

    /** The container's own bytes. */
    public Storage data() {
        return data;
    }

    public Optional<Storage> detachedHeader() {
        return detachedHeader;
    }

    /** From the outside in: the kind of source, unless that is a raw one, and the parts within it. */
    public List<Disk.Step> layers() {
        Optional<Disk.Step> image =
                sourcePart.source().kind().map(kind -> new Disk.Step(kind, request.name(), whole.size()));
        return Stream.concat(image.stream(), steps.stream()).toList();
    }

    void claim(boolean writing, Resources resources) throws IOException {
        whole = sourcePart.claim(writing, resources);
        Storage own = sourcePart.part().on(whole);
        data = writing ? own : Integrity.scanningJournalOnce(own);
    }

    /** Reads the header as it is now, for these bytes in place of the container's own. */
    public Locked readHeader(Storage bytes) throws IOException {
        return reader.read(detachedHeader.orElse(bytes), bytes);
    }

    /** The header is read once, at first use: until the container is claimed, another program may replace it. */
    public Locked locked() throws IOException {
        if (locked == null) {
            locked = readHeader(data);
        }
        return locked;
    }

    /** The header alone. The secret is read only if that is encrypted. */
    public Container header() throws IOException {
        if (locked().header().isPresent()) {
            return locked().header().get();
        }
        try (Unlocked unlocked = unlock()) {
            return unlocked.container();
        }
    }

    /** The one that was named, or that the header has shown. */
    public ContainerFormat format() throws IOException {
        return locked().header().map(request.format()::recognised).orElse(request.format());
    }

    /** Refuses what no secret could open, and says whether the volume looks writable without one. */
    public boolean mayBeWritable() throws IOException {
        Optional<Container> header = locked().header();
        return header.isPresent()
                ? routeTo(header.get().layout()).layout().readOnlyReason().isEmpty()
                : sourcePart.readOnlyReason().isEmpty();
    }

    public Unlocked unlock() throws IOException {
        return request.format().unlock(locked(), request);
    }

    /** The way to the whole volume. */
    public Route routeTo(Layout layout) {
        return Route.to(
                whole,
                sourcePart
                        .source()
                        .readOnlyReason()
                        .map(sourcePart.part()::readOnly)
                        .orElse(sourcePart.part()),
                layout);
    }

    /**
     * The way to the plaintext, or on to a part of it.
     *
     * @param inside the part that the user named
     * @param toFileSystem whether, if none is named, to go on to the only file system
     */
    public Route route(Unlocked unlocked, Optional<String> inside, boolean toFileSystem) throws IOException {
        Layout layout = unlocked.container().layout(unlocked.key().secret());
        long rest = data.size() - unlocked.container().info().dataOffset() - layout.size();
        if (rest > 0 && rest < layout.scheme().sectorSize()) {
            request.user()
                    .warn(sourcePart.source() + " may be cut short: its last " + rest
                            + " bytes are no whole sector, and are left out");
        }
        Route route = routeTo(layout);
        if (inside.isEmpty() && !toFileSystem) {
            return route;
        }
        try (Plaintext volume = peek(route, unlocked)) {
            Disk disk = partsOf(volume);
            return route.into(inside.isPresent() ? disk.named(inside.get()) : onlyFileSystem(disk));
        }
    }

    public Disk partsOf(Storage plaintext) {
        return new Disk("the plaintext of " + sourcePart.source(), plaintext, OptionalInt.empty(), LvmSystemId::isOwn);
    }

    /** The user is told if that is a part. */
    public Part onlyFileSystem(Disk plaintext) throws IOException {
        Part part = plaintext.fileSystem();
        if (!part.name().isEmpty()) {
            request.user().tell("cryptview: within the plaintext, using " + plaintext.describe(part));
        }
        return part;
    }

    /** Opens the plaintext for a few small reads. */
    public Plaintext peek(Route route, Unlocked unlocked) {
        return withinData(route).open(data, unlocked.key().secret(), Access.READ_ONLY);
    }

    /** Unlocks it and opens the plaintext, for a command that reads all of that itself. */
    public Plaintext read(Optional<String> inside, boolean sparse) throws IOException {
        if (sparse) {
            format().checkMayHaveHoles(locked(), "--allow-discards");
        }
        try (Unlocked unlocked = unlock()) {
            Route route = route(unlocked, inside, false);
            // A source that can never be written is no news to a command that only reads.
            route.layout()
                    .readOnlyReason()
                    .filter(reason -> !sourcePart.source().readOnlyReason().equals(Optional.of(reason)))
                    .ifPresent(request.user()::warn);
            Plaintext plaintext = withinData(route)
                    .open(data, unlocked.key().secret(), Access.READ_ONLY, sparse, GcryptAccelerator.everywhere());
            contentOf(plaintext);
            return plaintext;
        }
    }

    /** Unlocks it and opens the file system's part of the plaintext, for a command that has claimed it to write. */
    public Plaintext write(Optional<String> inside, boolean sparse) throws IOException {
        if (sparse) {
            format().checkMayHaveHoles(locked(), "--allow-discards");
        }
        try (Unlocked unlocked = unlock()) {
            Route route = request.format().protect(route(unlocked, inside, true), this, unlocked.container());
            checkWritable(route);
            return withinData(route)
                    .open(
                            new WriteBehindStorage(data),
                            unlocked.key().secret(),
                            Access.READ_WRITE,
                            sparse,
                            GcryptAccelerator.everywhere());
        }
    }

    void checkWritable(Route route) throws UnsupportedException {
        Optional<String> obstacle = route.layout().readOnlyReason();
        if (obstacle.isPresent()) {
            throw new UnsupportedException("cannot write to " + sourcePart.source() + ": " + obstacle.get());
        }
    }

    private Route withinData(Route route) {
        return new Route(Part.whole(data).runs(), route.layout(), route.inside(), route.guarded());
    }

    /** What the plaintext holds. The format may warn if that is nothing known. */
    public Optional<Content> contentOf(Storage plaintext) throws IOException {
        try {
            Optional<Content> content = Content.of(plaintext);
            if (content.isEmpty()) {
                format().warnOfUnknownContent(request.user());
            }
            return content;
        } catch (BadSectorException forWhoeverReadsThatSector) {
            return Optional.empty();
        }
    }

    /** Refuses to go on if the container was formatted anew, or replaced, before another process claimed it. */
    public void checkUnchanged(Container header) throws IOException {
        if (!fileIdentity.equals(fileIdentity()) || !format().isUnchanged(this, header)) {
            throw new BusyException(sourcePart.source() + " was replaced while it was being opened");
        }
    }

    private Object fileIdentity() throws IOException {
        Optional<Path> file = sourcePart.source().file();
        return file.isPresent() ? Files.getAttribute(file.get(), "fileKey") : request.name();
    }
}
