package org.cryptview.encryption;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.Locked;
import org.cryptview.container.VolumeKey;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.source.Sources;
import org.cryptview.user.User;
import org.cryptview.user.secret.Credentials;

/** All that the user has said about a container: where it is, its format and cipher, and where its secret comes from. */
public record ContainerRequest(
        ContainerOperation operation,
        ContainerLocation location,
        ContainerFormat format,
        CipherChoice cipher,
        Credentials credentials) {
    public ContainerRequest with(ContainerFormat otherFormat, CipherChoice otherCipher) {
        return new ContainerRequest(operation, location, otherFormat, otherCipher, credentials);
    }

    public String name() {
        return location.name();
    }

    public User user() {
        return location.user();
    }

    public LockedContainer find(Resources resources) throws IOException {
        return format.find(this, resources);
    }

    /** For a command that reads the data itself: finds the container, keeps writers out, and refuses what no secret opens. */
    public LockedContainer findToRead(Resources resources) throws IOException {
        LockedContainer locked = find(resources);
        locked.claim(false, resources);
        locked.mayBeWritable();
        return locked;
    }

    /** The same for one that writes the data itself, and so keeps readers out too. */
    public LockedContainer findToWrite(Resources resources) throws IOException {
        LockedContainer locked = find(resources);
        locked.claim(true, resources);
        locked.sourcePart().watchName(resources);
        Optional<Container> header = locked.locked().header();
        if (header.isPresent()) {
            locked.checkWritable(locked.routeTo(header.get().layout()));
        }
        return locked;
    }

    /** Where a new container goes. That is never guessed, and a whole file is taken as a file, even if it is an image. */
    public SourcePart sourcePartForNew() throws IOException {
        if (!location.namesAPart()) {
            boolean isUrl = name().matches("(?s)nbd[a-z+]*://.*");
            return SourcePart.whole(location.guarded(isUrl ? location.source() : Sources.raw(Path.of(name()))));
        }
        try (Resources resources = new Resources()) {
            return new PartFinder(this, format.mbrPreference(location), resources).named();
        }
    }

    /** Every file that opening the container reads, none of which may be an output. */
    public List<Path> files() throws IOException {
        return Stream.of(credentials.files(), location.files(), format.files())
                .flatMap(List::stream)
                .toList();
    }

    /** For a command to which {@code --key-slot} names the slot to fill or to remove. */
    public VolumeKey unlockThroughAnySlot(Container header) throws IOException {
        Credentials anySlot = new Credentials(
                credentials.source(),
                credentials.volumeKey(),
                OptionalInt.empty(),
                credentials.tries(),
                credentials.stretcher());
        return format.unlock(Locked.of(header), new ContainerRequest(operation, location, format, cipher, anySlot))
                .key();
    }
}
