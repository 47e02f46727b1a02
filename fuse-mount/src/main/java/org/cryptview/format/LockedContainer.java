package org.cryptview.format;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.Locked;
import org.cryptview.container.TcryptOptions;
import org.cryptview.container.Unlocked;
import org.cryptview.disk.Content;
import org.cryptview.error.BadSectorException;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.formats.Containers;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.posix.LvmSystemId;
import org.cryptview.os.posix.Resources;
import org.cryptview.route.Disk;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.source.output.OverwriteCheck;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.Storage;
import org.cryptview.user.secret.Credentials;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.jspecify.annotations.Nullable;

/** A container on the way to its plaintext. The steps come in the order of these methods. */
public final class LockedContainer {
    private final ContainerLocation location;
    private final Unlocker unlocker;
    private final Object identity;
    private final ByteBuffer firstSector;
    private FoundContainer found;
    private @Nullable Locked locked;

    /** From the user's secret to the key. */
    @FunctionalInterface
    interface Unlocker {
        Unlocked unlock(Locked locked, Credentials secret) throws IOException;
    }

    LockedContainer(ContainerLocation location, FoundContainer found, Unlocker unlocker) throws IOException {
        this.location = location;
        this.found = found;
        this.unlocker = unlocker;
        this.identity = found.identity();
        this.firstSector = saltAndHeader();
    }

    public FoundContainer found() {
        return found;
    }

    /** For a command that reads the data itself. */
    public void claimToRead(Resources resources) throws IOException {
        found = found.claimedToRead(resources);
    }

    /** The header is read once. */
    public Locked locked() throws IOException {
        if (locked == null) {
            locked = found.read();
        }
        return locked;
    }

    /** Refuses what no secret could open. */
    public void checkOpens() throws IOException {
        mayBeWritable();
    }

    /** Refuses {@code --allow-discards} where a hole would do harm. */
    public void checkMayHaveHoles() throws IOException {
        if (location.isTcrypt()) {
            throw new UnsupportedException(
                    "--allow-discards does not go with VeraCrypt: holes would destroy a hidden volume, or show that there is none");
        }
        if (hasTags()) {
            throw new UnsupportedException(
                    "--allow-discards does not go with integrity protection: a hole would fail its check");
        }
    }

    /** Whether the volume notices changes. */
    public boolean hasTags() throws IOException {
        Optional<Container> header = locked().header();
        return header.isPresent()
                && header.get().layout().scheme().spec().authentication().isPresent();
    }

    /** Refuses what no secret could open, and says whether the volume looks writable without one. */
    public boolean mayBeWritable() throws IOException {
        Optional<Container> header = locked().header();
        return header.isPresent()
                ? found.route(header.get().layout()).layout().readOnlyReason().isEmpty()
                : found.place()
                        .source()
                        .readOnlyReason()
                        .or(found.place().part()::readOnlyReason)
                        .isEmpty();
    }

    public Unlocked unlock(Credentials secret) throws IOException {
        return unlocker.unlock(locked(), secret);
    }

    /** The header alone. The secret is read only if that is encrypted. */
    public Container container(Credentials secret) throws IOException {
        Optional<Container> readable = locked().header();
        if (readable.isPresent()) {
            return readable.get();
        }
        try (Unlocked unlocked = unlock(secret)) {
            return unlocked.container();
        }
    }

    /**
     * Keeps writes away from the volume that is hidden in this one, and from all that follows it.
     *
     * @param secret the hidden volume's
     */
    public Route protectHidden(Route route, Container outer, Credentials secret) throws IOException {
        Storage data = found.data();
        TcryptOptions options = new TcryptOptions()
                .hidden(true)
                .backup(location.tcrypt().backup())
                .progress(location.user()::progress);
        Locked locked = Containers.tcrypt(found.detachedHeader().orElse(data), data, options);
        try (Unlocked hidden = secret.unlock(locked, "the hidden volume", OptionalInt.empty(), OptionalInt.empty())) {
            long start = Math.min(
                    route.layout().size(),
                    Math.max(
                            0,
                            hidden.container().info().dataOffset()
                                    - outer.info().dataOffset()));
            location.user()
                    .tell("The hidden volume is protected: a write past the first " + Sizes.format(start)
                            + " fails with an I/O error.");
            return route.guarding(new Run(start, route.layout().size() - start));
        } catch (WrongSecretException e) {
            throw new WrongSecretException(
                    "wrong secret for a hidden volume, or there is none",
                    "its own PIM and key files go after --hidden-veracrypt-pim and --hidden-key-file");
        }
    }

    /**
     * The way to the plaintext, or on to a part of it.
     *
     * @param inside the part that the user named
     * @param toFileSystem whether, if none is named, to go on to the only file system
     */
    public Route route(Unlocked unlocked, Optional<String> inside, boolean toFileSystem) throws IOException {
        Layout layout = unlocked.container().layout(unlocked.key().secret());
        new LikelyMistakes(location.user()).checkEnd(found, unlocked.container(), layout);
        Route route = found.route(layout);
        if (inside.isEmpty() && !toFileSystem) {
            return route;
        }
        try (Plaintext whole = route.open(found.whole(), unlocked.key().secret(), Access.READ_ONLY)) {
            Disk disk = new Disk("the plaintext of " + found.name(), whole, OptionalInt.empty(), LvmSystemId::isOwn);
            Part part = inside.isPresent() ? disk.named(inside.get()) : disk.fileSystem();
            if (inside.isEmpty() && !part.name().isEmpty()) {
                location.user().tell("cryptview: within the plaintext, using " + disk.describe(part));
            }
            return route.into(part);
        }
    }

    /** Both steps, for a command that reads the plaintext itself. */
    public Plaintext read(Credentials secret, Optional<String> inside, boolean toFileSystem, boolean sparse)
            throws IOException {
        if (sparse) {
            checkMayHaveHoles();
        }
        try (Unlocked unlocked = unlock(secret)) {
            Route route = route(unlocked, inside, toFileSystem);
            // A source that can never be written is no news to a command that only reads.
            route.layout()
                    .readOnlyReason()
                    .filter(reason -> !found.place().source().readOnlyReason().equals(Optional.of(reason)))
                    .ifPresent(location.user()::warn);
            Plaintext plaintext = route.open(
                    found.whole(), unlocked.key().secret(), Access.READ_ONLY, sparse, GcryptAccelerator.everywhere());
            if (location.isPlain()) {
                contentOf(plaintext);
            }
            return plaintext;
        }
    }

    /** Looks at the plaintext. With a plain volume, that is the only sign of a wrong key. */
    public Optional<Content> contentOf(Storage plaintext) throws IOException {
        Optional<Content> content;
        try {
            content = Content.of(plaintext);
        } catch (BadSectorException forWhoeverReadsThatSector) {
            return Optional.empty();
        }
        if (content.isEmpty() && location.isPlain()) {
            location.user()
                    .warn(
                            "nothing recognisable is inside: unless the volume is new, the key or the cipher may be wrong");
        }
        return content;
    }

    /** Only then can mkfs destroy nothing. A BitLocker volume never counts: it has its metadata among the data. */
    public boolean wasNeverWritten(Container container, Storage plaintext) throws IOException {
        if (hasTags()) {
            try {
                return OverwriteCheck.isBlank(plaintext, Optional.empty());
            } catch (BadSectorException cannotBeKnown) {
                return false;
            }
        }
        ContainerInfo info = container.info();
        return !ContainerType.BITLK.covers(info.type())
                && OverwriteCheck.isBlank(
                        Part.of("", List.of(new Run(info.dataOffset(), info.size())))
                                .on(found.data()),
                        found.place().inFile(info.dataOffset()));
    }

    /** Refuses to go on if the container was formatted anew, or replaced, before another process claimed it. */
    public void checkUnchanged(Container container) throws IOException {
        boolean luks = ContainerType.LUKS.covers(container.info().type());
        if (!identity.equals(found.identity())
                || !firstSector.equals(saltAndHeader())
                || (luks && !found.read().header().orElseThrow().keySlots().isSameVolume(container.keySlots()))) {
            throw new BusyException(found.name() + " was replaced while it was being opened");
        }
    }

    /** What stands for a VeraCrypt volume until it is unlocked. */
    private ByteBuffer saltAndHeader() throws IOException {
        Storage data = found.data();
        return data.read(0, location.isTcrypt() ? (int) Math.min(512, data.size()) : 0);
    }
}
