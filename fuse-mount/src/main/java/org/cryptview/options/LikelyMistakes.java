package org.cryptview.options;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cryptview.container.Container;
import org.cryptview.container.KeySlots;
import org.cryptview.disk.Content;
import org.cryptview.error.ContainerException;
import org.cryptview.formats.Containers;
import org.cryptview.storage.Storage;
import org.cryptview.terminal.Streams;
import org.cryptview.volume.Layout;

/** Warnings of what has its uses, and so is allowed, but is more often a mistake. */
public final class LikelyMistakes {
    private LikelyMistakes() {}

    /** A container that ends within a sector. */
    public static void checkEnd(Source source, Container container, Layout layout) {
        long rest = source.data().size() - container.info().dataOffset() - layout.size();
        if (rest > 0 && rest < layout.scheme().sectorSize()) {
            Streams.warn(source.extent().path() + " may be cut short: its last " + rest
                    + " bytes are no whole sector, and are left out");
        }
    }

    /** An image to encrypt that is not raw. */
    public static void checkImage(Storage start) throws IOException {
        Content.of(start)
                .filter(EnumSet.of(Content.QCOW2, Content.VHDX, Content.VMDK, Content.E01)::contains)
                .ifPresent(content ->
                        Streams.warn("this is " + content + ", and stays one; only a raw image can be mounted"));
    }

    /** A plain volume that lies over a header. */
    static void checkPlain(Source source, Geometry geometry) throws IOException {
        if (geometry.dataOffset() == 0 && Containers.recognises(source.data())) {
            Streams.warn(source.extent().path() + " has a LUKS or BitLocker header, which a write with --type plain"
                    + " destroys; to open that container, leave out --type");
        }
    }

    /** {@code --header} for a container that has a header of its own. */
    static void checkHeader(Source source, Path header, boolean changing) throws IOException {
        Optional<KeySlots> own = slotsOf(source.data(), source.data());
        Optional<KeySlots> given = slotsOf(source.header(), source.data());
        if (own.isEmpty()
                || given.isEmpty()
                || Files.isSameFile(header, source.extent().path())) {
            return;
        }
        if (!own.get().isSameVolume(given.get())) {
            Streams.warn(source.extent().path() + " has a header of its own, and " + header
                    + " is another volume's: if that is the wrong one, reads give noise and writes destroy data");
        } else if (changing) {
            Streams.warn("only " + header + " is changed: " + source.extent().path()
                    + " has a header of its own, and keeps its keys");
        }
    }

    /** A new key file that is a line of text, as an editor or {@code echo} saves one. */
    static void checkNewKeyFile(byte[] bytes) {
        int last = bytes.length - 1;
        if (last >= 0
                && bytes[last] == '\n'
                && IntStream.range(0, last).allMatch(i -> Byte.toUnsignedInt(bytes[i]) >= ' ' || bytes[i] == '\r')) {
            Streams.warn("the newline that ends the new key file is part of the secret, so it cannot be typed");
        }
    }

    private static Optional<KeySlots> slotsOf(Storage header, Storage data) throws IOException {
        try {
            return Optional.of(Containers.open(header, data).keySlots());
        } catch (ContainerException noSoundHeader) {
            return Optional.empty();
        }
    }
}
