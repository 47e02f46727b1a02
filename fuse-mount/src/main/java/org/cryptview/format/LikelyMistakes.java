package org.cryptview.format;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.container.KeySlots;
import org.cryptview.disk.Content;
import org.cryptview.error.ContainerException;
import org.cryptview.formats.Containers;
import org.cryptview.storage.Storage;
import org.cryptview.user.User;
import org.cryptview.volume.Layout;

/** Warnings of what has its uses, and so is allowed, but is more often a mistake. */
public record LikelyMistakes(User user) {

    /** A container that ends within a sector. */
    void checkEnd(FoundContainer found, Container container, Layout layout) {
        long rest = found.data().size() - container.info().dataOffset() - layout.size();
        if (rest > 0 && rest < layout.scheme().sectorSize()) {
            user.warn(found.name() + " may be cut short: its last " + rest
                    + " bytes are no whole sector, and are left out");
        }
    }

    /** An image to encrypt that is not raw. */
    public void checkImage(Storage start) throws IOException {
        Content.of(start)
                .filter(EnumSet.of(Content.QCOW2, Content.VHDX, Content.VMDK, Content.E01)::contains)
                .ifPresent(content ->
                        user.warn("this is " + content + ", and stays one; only a raw image can be mounted"));
    }

    /** A plain volume that lies over a header. */
    void checkPlain(FoundContainer found, DataGeometry geometry) throws IOException {
        if (geometry.dataOffset() == 0 && Containers.recognises(found.data())) {
            user.warn(found.name() + " has a LUKS or BitLocker header, which a write with --type plain"
                    + " destroys; to open that container, leave out --type");
        }
    }

    /** {@code --header} for a container that has a header of its own. */
    void checkHeader(FoundContainer found, Path header, Storage detached, boolean changing) throws IOException {
        Optional<KeySlots> own = slotsOf(found.data(), found.data());
        Optional<KeySlots> given = slotsOf(detached, found.data());
        if (own.isEmpty() || given.isEmpty() || isItself(found, header)) {
            return;
        }
        if (!own.get().isSameVolume(given.get())) {
            user.warn(found.name() + " has a header of its own, and " + header
                    + " is another volume's: if that is the wrong one, reads give noise and writes destroy data");
        } else if (changing) {
            user.warn(
                    "only " + header + " is changed: " + found.name() + " has a header of its own, and keeps its keys");
        }
    }

    private static boolean isItself(FoundContainer found, Path header) throws IOException {
        Optional<Path> file = found.place().source().file();
        return file.isPresent() && Files.isSameFile(header, file.get());
    }

    private static Optional<KeySlots> slotsOf(Storage header, Storage data) throws IOException {
        try {
            return Optional.of(Containers.open(header, data).keySlots());
        } catch (ContainerException noSoundHeader) {
            return Optional.empty();
        }
    }
}
