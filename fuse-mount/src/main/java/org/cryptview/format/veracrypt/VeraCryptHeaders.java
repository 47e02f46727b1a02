package org.cryptview.format.veracrypt;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import org.cryptview.container.Kdf;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.Locked;
import org.cryptview.container.SealedHeader;
import org.cryptview.container.Unlocked;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerLocation;
import org.cryptview.format.FoundContainer;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;
import org.cryptview.volume.Access;
import org.cryptview.volume.Volume;

/** Changes and restores the header of a VeraCrypt or TrueCrypt volume. */
public record VeraCryptHeaders(ContainerLocation location, Credentials credentials, Resources resources) {
    /** Replaces the secret, and returns its function. The volume may be in use meanwhile. */
    public Kdf change(SecretSource next, KdfRequest kdf) throws IOException {
        if (location.tcrypt().system()) {
            throw new UnsupportedException(
                    "a system disk has no second copy of its header, so the one could not be replaced safely",
                    "do that in VeraCrypt");
        }
        FoundContainer found = found();
        SourcePart place = found.place();
        if (place.source().file().isPresent()) {
            ContainerFiles.checkApart(
                    place.source().file().get(), next.factors().paths());
        }
        place.checkWritable();
        Storage container = place.part().on(place.source().openForKeys(resources));
        place.lockHeader(true, resources, location.user());
        try (Unlocked unlocked = credentials.unlock(
                found.reader().read(container, container), location.name(), credentials.slot(), OptionalInt.empty())) {
            SealedHeader header = unlocked.container().sealedHeader().orElseThrow();
            kdf.stretcher(next.factors().foresee(kdf.stretcher()));
            header.check(container, kdf);
            try (NewHeaderSecret fresh = credentials.nextHeaderSecret(next)) {
                kdf.stretcher(fresh.stretcher());
                Kdf function = header.check(container, kdf);
                fresh.warnIfWeak(function, location.user());
                header.write(container, unlocked.key().secret(), fresh.secret(), kdf);
                return function;
            }
        }
    }

    /**
     * Writes the header that the secret opens in a backup. Nothing but its size and its plaintext can tell whether it is this container's.
     */
    public void restore(Path file, boolean force) throws IOException {
        FoundContainer found = found();
        ContainerFiles.checkApart(Path.of(location.name()), List.of(file));
        Storage container = found.place().part().on(found.place().claim(true, resources));
        found.place().lockHeader(true, resources, location.user());
        Locked saved = location.tcrypt()
                .reader(found.place(), container, /* detached= */ true, location.user())
                .read(ContainerFiles.open(file, false, resources), container);
        try (UnsealedHeader unsealed = credentials.unseal(saved, file.toString())) {
            Unlocked unlocked = unsealed.unlocked();
            SealedHeader header = unlocked.container().sealedHeader().orElseThrow();

            if (showsContent(container, unlocked)) {
                location.user()
                        .confirm(
                                force || !StandardStreams.inputIsTerminal(),
                                ExitCode.FAILURE,
                                "only the secret of " + file + " will open " + location.name());
            } else {
                location.user()
                        .confirm(
                                force,
                                ExitCode.FAILURE,
                                "with the key in " + file + ", nothing recognisable is inside " + location.name()
                                        + ": if it is another volume's, the data would be lost");
            }
            if (!header.restore(container, unlocked.key().secret(), unsealed.secret(), unsealed.stretcher())) {
                location.user()
                        .warn(
                                "the container is longer than its volume, so only the first header was restored: its copy keeps the secret that it had");
            }
        }
    }

    private static boolean showsContent(Storage container, Unlocked unlocked) throws IOException {
        try (Volume volume = Volume.open(
                container, unlocked.container().layout(), unlocked.key().secret(), Access.READ_ONLY)) {
            return Content.of(volume).filter(Content::isFileSystem).isPresent();
        }
    }

    private FoundContainer found() throws IOException {
        if (location.header().isPresent()) {
            throw new UnsupportedException(
                    "a VeraCrypt header is written only into its container, so --header does not apply");
        }
        if (location.tcrypt().system() && location.namesAPart()) {
            throw new UnsupportedException("a system disk has its header outside its partitions, so name none");
        }
        return location.find(resources);
    }
}
