package org.cryptview.formats;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.Blueprint;
import org.cryptview.container.Container;
import org.cryptview.container.Conversion;
import org.cryptview.container.Locked;
import org.cryptview.container.LuksOptions;
import org.cryptview.container.TcryptOptions;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.disk.Partitions;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.bitlocker.BitLockerContainer;
import org.cryptview.formats.bitlocker.SpoiltStart;
import org.cryptview.formats.luks1.Luks1Blueprint;
import org.cryptview.formats.luks1.Luks1Container;
import org.cryptview.formats.luks1.Luks1Conversion;
import org.cryptview.formats.luks2.Luks2Blueprint;
import org.cryptview.formats.luks2.Luks2Container;
import org.cryptview.formats.plain.PlainContainer;
import org.cryptview.formats.tcrypt.TcryptContainer;
import org.cryptview.formats.tcrypt.TcryptSearch;
import org.cryptview.storage.Storage;

/** Opens containers of any format, and plans new ones. */
public final class Containers {
    /** The formats that can be recognised. */
    private static final List<Format> FORMATS = List.of(
            new Format(Luks1Container::recognises, Luks1Container::open),
            new Format(BitLockerContainer::recognises, BitLockerContainer::new),
            // Last, since a second header copy may be left over from before another format.
            new Format(Luks2Container::recognises, Luks2Container::open));

    private Containers() {}

    private record Format(Partitions.Recogniser signature, Opener opener) {}

    @FunctionalInterface
    private interface Opener {
        Container open(Storage header, Storage data) throws IOException;
    }

    /** Whether the storage has the signature of a known format. Its header may still be damaged. */
    public static boolean recognises(Storage storage) throws IOException {
        return formatOf(storage).isPresent();
    }

    private static Optional<Format> formatOf(Storage storage) throws IOException {
        for (Format format : FORMATS) {
            if (format.signature().recognises(storage)) {
                return Optional.of(format);
            }
        }
        return Optional.empty();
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
        Optional<Format> format = formatOf(header);
        if (format.isEmpty()) {
            throw NoContainer.explain(header, !header.equals(data));
        }
        return format.get().opener().open(header, data);
    }

    /**
     * The format of a container whose signature is gone, as {@code ContainerInfo.type} names it. It may also be left over
     * from before the storage got another use. This can read up to 96 MiB.
     */
    public static Optional<String> damagedType(Storage storage) throws IOException {
        return recognises(storage) || Luks1Container.reencrypting(storage).isPresent()
                ? Optional.empty()
                : Remains.of(storage).map(Remains::type);
    }

    /**
     * As {@link #open(Storage, Storage)}, but a container of this format opens without its signature too, if enough is
     * left. That takes the user's word: whatever lies at the start may be newer, and writing destroys it.
     */
    public static Container salvage(String type, Storage header, Storage data) throws IOException {
        if (recognises(header)
                || Luks1Container.reencrypting(header).isPresent()
                || Remains.of(header)
                        .filter(left -> left.opens() && left.type().equals(type))
                        .isEmpty()) {
            return open(header, data);
        }
        return switch (type) {
            case "luks1" -> Luks1Container.open(header, data);
            case "luks2" -> Luks2Container.open(header, data);
            default ->
                header.equals(data) ? SpoiltStart.open(data).orElseThrow() : new BitLockerContainer(header, data);
        };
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

    /**
     * Takes storage as a VeraCrypt or TrueCrypt volume. Those have no signature, so nothing is known until it is unlocked.
     * The PIM comes with the {@code KeyStretcher}, and key files through a {@code KeyFilePool}.
     *
     * @param header the same as {@code data}, a backup, or a whole system disk
     */
    public static Locked tcrypt(Storage header, Storage data, TcryptOptions options) throws IOException {
        return new TcryptSearch(header, data, options);
    }

    /**
     * Plans a VeraCrypt volume in a container of so many bytes. Writing its sealed header makes it one.
     *
     * @param cipher one of VeraCrypt's, in cryptsetup's order, with or without {@code -xts-plain64}
     */
    public static Container veraCrypt(String cipher, long length) throws IOException {
        return veraCrypt(cipher, length, SectorScheme.CLASSIC_SECTOR);
    }

    /**
     * The same on a disk or partition. VeraCrypt refuses a header that does not state the disk's sector size.
     *
     * @param sectorSize the disk's logical one. The data is encrypted in units of 512 bytes all the same.
     */
    public static Container veraCrypt(String cipher, long length, int sectorSize) throws IOException {
        return TcryptContainer.planned(cipher, length, sectorSize);
    }

    /**
     * Plans to turn a LUKS1 container into a LUKS2 one. The two may be the same storage.
     *
     * @throws UnsupportedException if it is no LUKS1 container, or its header has too little room
     */
    public static Conversion toLuks2(Storage header, Storage data) throws IOException {
        String type = open(header, data).info().type();
        if (!type.equals("luks1")) {
            throw new UnsupportedException("only LUKS1 can be converted to LUKS2, and the container is " + type);
        }
        return new Luks1Conversion(header, data);
    }

    /** Plans a LUKS1 container. */
    public static Blueprint luks1(LuksOptions options) throws UnsupportedException {
        return new Luks1Blueprint(options);
    }

    /** Plans a LUKS2 container. */
    public static Blueprint luks2(LuksOptions options) throws UnsupportedException {
        return new Luks2Blueprint(options);
    }
}
