package org.cryptview.encryption.signature;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.Container;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.container.VolumeKey;
import org.cryptview.disk.Content;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.Formats;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.encryption.PartFinder;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Disk;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.user.secret.Credentials;

/** A format that is found by its signature, and whose header gives the cipher. */
public abstract class SignatureFormat extends ContainerFormat {
    /** An empty type takes whichever format the signature shows. */
    protected SignatureFormat(String type, String title, ContainerOperation... operations) {
        super(type, title, operations);
    }

    @Override
    public LockedContainer find(ContainerRequest request, Resources resources) throws IOException {
        // An option that was ignored in silence could make the user believe that it had worked.
        if (request.cipher().saysMoreThanKeySize()) {
            throw new UnsupportedException(
                    "--cipher, --offset and their like do not apply: the header gives all that",
                    "leave them out; only a volume that has no header takes them, with --type plain");
        }
        PartFinder finder = finder(request, resources);
        LockedContainer locked =
                finder.containerIn(search(finder, request), (area, data) -> Locked.of(read(area, data, request)));
        if (locked.detachedHeader().isPresent()) {
            checkDetachedHeader(locked);
        } else if (request.location().start().isPresent()) {
            checkUndivided(locked);
        }
        return locked;
    }

    public static PartFinder finder(ContainerRequest request, Resources resources) throws IOException {
        boolean searching = request.location().start().isEmpty()
                && request.location().header().isEmpty();
        return new PartFinder(request, (rival, usual, isDevice) -> searching && rival.hasSignature(), resources);
    }

    /** Data whose header is detached has no signature to be found by. */
    public static SourcePart search(PartFinder finder, ContainerRequest request) throws IOException {
        return finder.find(request.location().header().isEmpty() ? Disk::container : Disk::undivided);
    }

    /** With a type, a container opens even if its signature is gone. */
    public final Container read(Storage area, Storage data, ContainerRequest request) throws IOException {
        try {
            return ofThisType(type().isEmpty() ? Containers.open(area, data) : Containers.salvage(type(), area, data));
        } catch (UnsupportedException e) {
            throw fitted(e, request.operation());
        }
    }

    /** The library's hint for a file without a signature offers every other type, and some commands take none of them. */
    protected UnsupportedException fitted(UnsupportedException error, ContainerOperation operation) {
        return error;
    }

    /** Refuses a container that is not what {@code --type} says. */
    public final Container ofThisType(Container header) throws UnsupportedException {
        String found = header.info().type();
        if (!found.startsWith(type())) {
            throw new UnsupportedException("the container is " + found + ", not " + type(), "leave out --type");
        }
        return header;
    }

    /** May warn that the file after {@code --header} is not the one that was meant. */
    protected void checkDetachedHeader(LockedContainer locked) throws IOException {}

    @Override
    public ContainerFormat recognised(Container header) {
        return Formats.named(header.info().type()).orElseThrow();
    }

    @Override
    public Unlocked unlock(Locked locked, ContainerRequest request) throws IOException {
        Container header = locked.header().orElseThrow();
        return new Unlocked(header, volumeKey(header, request));
    }

    /** Through a key slot, or from the file after {@code --volume-key-file}. */
    protected static VolumeKey volumeKey(Container header, ContainerRequest request) throws IOException {
        Credentials credentials = request.credentials();
        Integer keyBits = request.cipher().keyBits();
        if (credentials.volumeKey().isPresent()) {
            return credentials.accept(header, keyBits == null ? OptionalInt.empty() : OptionalInt.of(keyBits));
        }
        if (keyBits != null) {
            throw new UnsupportedException(
                    "--key-size does not apply: the header gives it",
                    "leave it out; it goes only with --volume-key-file, or with --type plain");
        }
        return credentials.unlock(header, request.name());
    }

    /** Refuses a start that is that of a disk or of a physical volume. Its parts cannot be named along with a start. */
    private static void checkUndivided(LockedContainer found) throws IOException {
        Storage data = found.data();
        Optional<Content> divider =
                Content.of(data).filter(content -> content == Content.LVM || content == Content.PARTITION_TABLE);
        if (divider.isEmpty()
                || Containers.recognises(data)
                || Containers.damagedType(data).isPresent()) {
            return;
        }
        long start = found.sourcePart().start();
        throw new UnsupportedException(
                "no container begins at byte " + start + " of "
                        + found.request().name() + ": it is " + divider.get(),
                wayOn(new Disk(found.request().name(), data), data, start));
    }

    private static String wayOn(Disk inner, Storage data, long start) throws IOException {
        for (Part part : inner.parts()) {
            List<Run> runs = part.runs();
            if (runs.size() == 1 && Containers.recognises(part.on(data))) {
                return inner.describe(part) + " of that begins at --start "
                        + (start + runs.get(0).start());
            }
        }
        return "leave out --start, to have the partitions and logical volumes searched";
    }
}
