package org.cryptview.formats;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.Blueprint;
import org.cryptview.container.Container;
import org.cryptview.container.LuksOptions;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks1.Luks1Blueprint;
import org.cryptview.formats.luks1.Luks1Container;
import org.cryptview.formats.plain.PlainContainer;
import org.cryptview.storage.Storage;

/** Opens containers of any format, and plans new ones. */
public final class Containers {
    /** The formats that can be recognised. */
    private static final List<Format> FORMATS = List.of(Luks1Container::probe);

    private Containers() {}

    @FunctionalInterface
    private interface Format {
        /** Empty if the header is not of this format; throws if it is, but cannot be used. */
        Optional<Container> probe(Storage header, Storage data) throws IOException;
    }

    /**
     * Recognises a container, and reads and checks its header.
     *
     * @throws UnsupportedException if the storage holds no known container
     * @throws DamagedException if it holds one whose header is not sound
     */
    public static Container open(Storage storage) throws IOException {
        return open(storage, storage);
    }

    /** The same for a container whose header is kept apart. */
    public static Container open(Storage header, Storage data) throws IOException {
        for (Format format : FORMATS) {
            Optional<Container> container = format.probe(header, data);
            if (container.isPresent()) {
                return container.get();
            }
        }
        OptionalInt version = Fields.version(header);
        if (version.isPresent()) {
            throw new UnsupportedException("LUKS version " + version.getAsInt() + " is not supported");
        }
        throw new UnsupportedException(
                "not an encrypted container: no known header was found",
                "a volume without one needs --header FILE, or --type plain with its cipher and key size");
    }

    /**
     * Takes storage as a plain dm-crypt volume, whose secret is its key.
     *
     * @param offset where the data begins, in bytes
     * @param firstSector the number of the sector there, counted as {@code scheme} counts
     */
    public static Container plain(Storage data, SectorScheme scheme, int keyLength, long offset, long firstSector)
            throws IOException {
        return new PlainContainer(data, scheme, keyLength, offset, firstSector);
    }

    /** Plans a LUKS1 container. */
    public static Blueprint luks1(LuksOptions options) throws UnsupportedException {
        return new Luks1Blueprint(options);
    }
}
