package org.cryptview.encryption.veracrypt;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.Kdf;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.Locked;
import org.cryptview.container.SealedHeader;
import org.cryptview.container.Unlocked;
import org.cryptview.disk.Content;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.FactFormatter;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;
import org.cryptview.user.secret.SecretSource;
import org.cryptview.volume.Access;
import org.cryptview.volume.Volume;

/** Changes and restores the header of a VeraCrypt or TrueCrypt volume. */
record VeraCryptHeaders(LockedContainer locked, Pim pim, Resources resources) {
    /** Replaces the secret, and returns what to tell the user. */
    String change(SecretSource next, Pim newPim, KdfRequest kdf) throws IOException {
        ContainerRequest request = locked.request();
        Optional<Path> file = locked.sourcePart().source().file();
        if (file.isPresent()) {
            ContainerFiles.checkApart(file.get(), next.keyFiles());
        }
        Storage container = locked.sourcePart().openForKeys(resources, request.user());
        try (DecryptedHeader present =
                DecryptedHeader.of(locked.readHeader(container), request.name(), request.credentials(), pim)) {
            SealedHeader header = present.sealed();
            header.check(container, kdf.stretcher(newPim.foresee(kdf.stretcher())));
            request.credentials().checkCanFollow(next);
            try (NewHeaderSecret fresh = NewHeaderSecret.read(
                    next, newPim, "New passphrase: ", request.credentials().stretcher())) {
                Kdf function = header.check(container, kdf.stretcher(fresh.stretcher()));
                fresh.warnIfWeak(header, function, request.user());
                header.write(container, present.unlocked().key().secret(), fresh.secret(), kdf);
                return "Changed the secret. It now takes "
                        + (next.keyFiles().isEmpty() ? "no key file" : "the new key files") + ", and " + function.name()
                        + " with " + FactFormatter.phrase(function.details()) + ".";
            }
        }
    }

    /** Writes the header that the secret opens in a backup. Only its size and its plaintext can tell whether it is this container's. */
    void restore(Path file, LockedContainer.HeaderReader reader, boolean force) throws IOException {
        ContainerRequest request = locked.request();
        User user = request.user();
        SourcePart sourcePart = locked.sourcePart();
        ContainerFiles.checkApart(Path.of(request.name()), List.of(file));
        Storage container = sourcePart.part().on(sourcePart.claim(true, resources));
        sourcePart.lockHeader(true, resources, user);
        sourcePart.watchName(resources);
        Locked saved = reader.read(ContainerFiles.open(file, false, resources), container);
        try (DecryptedHeader backup = DecryptedHeader.of(saved, file.toString(), request.credentials(), pim)) {
            if (showsContent(container, backup.unlocked())) {
                user.confirm(
                        force || !StandardStreams.inputIsTerminal(),
                        ExitCode.FAILURE,
                        "only the secret of " + file + " will open " + request.name());
            } else {
                user.confirm(
                        force,
                        ExitCode.FAILURE,
                        "with the key in " + file + ", nothing recognisable is inside " + request.name()
                                + ": if it is another volume's, the data would be lost");
            }
            if (!backup.sealed()
                    .restore(container, backup.unlocked().key().secret(), backup.secret(), backup.stretcher())) {
                user.warn(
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
}
