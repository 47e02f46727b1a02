package org.cryptview.formats.tcrypt;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.Kdf;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.SealedHeader;
import org.cryptview.container.TcryptOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Layout;

/** A VeraCrypt or TrueCrypt volume whose header has been decrypted. It keeps no key. */
public final class TcryptContainer implements Container, SealedHeader {
    private final Header header;
    private final Spot spot;
    private final Cascade cascade;
    private final Derivation derivation;
    private final Storage headers;
    private final Placement placement;

    TcryptContainer(
            Header header,
            Spot spot,
            Cascade cascade,
            Derivation derivation,
            Storage headers,
            Placement.Medium medium) {
        this.header = header;
        this.spot = spot;
        this.cascade = cascade;
        this.derivation = derivation;
        this.headers = headers;
        this.placement = new Placement(header, spot, medium);
    }

    /** One that is not written yet, with VeraCrypt's defaults. */
    public static Container planned(String cipher, long length, int sectorSize) throws UnsupportedException {
        if (!List.of(512, 1024, 2048, 4096).contains(sectorSize)) {
            throw new UnsupportedException("VeraCrypt takes sectors of 512 to 4096 bytes, and not of " + sectorSize);
        }
        long size = length - length % Header.LENGTH - 2L * TcryptOptions.HEADER_AREA;
        if (size <= 0) {
            throw new UnsupportedException(
                    length + " bytes are too few for a VeraCrypt volume, whose headers take 256 KiB");
        }
        if (size % sectorSize != 0) {
            throw new UnsupportedException(length + " bytes are no whole number of sectors of " + sectorSize);
        }
        return new TcryptContainer(
                Header.forNew(size, sectorSize),
                Spot.OUTER,
                Cascade.forNew(cipher),
                Derivation.veraCrypt(Derivation.USUAL, 0, false),
                new MemoryStorage(new byte[0]),
                new Placement.Medium(length, 0));
    }

    @Override
    public ContainerInfo info() {
        Map<String, String> details = new LinkedHashMap<>();
        details.put("format", header.isVeraCrypt() ? "VeraCrypt" : "TrueCrypt");
        details.put("version", String.valueOf(header.version()));
        details.put("volume", spot == Spot.SYSTEM ? "system" : spot.isHidden() ? "hidden" : "normal");
        Run data = placement.stated();
        return new ContainerInfo(
                "tcrypt",
                cascade.toString(),
                cascade.keyLength() * Byte.SIZE,
                Header.LENGTH,
                data.start(),
                data.length(),
                details,
                List.of(new ContainerInfo.Key(
                        "0", derivation.kdf().name(), derivation.kdf().details())));
    }

    @Override
    public Layout layout() throws IOException {
        return placement.layout(cascade);
    }

    @Override
    public VolumeKey unlock(Secret passphrase, OptionalInt slot, KeyStretcher stretcher) throws IOException {
        TcryptOptions same = new TcryptOptions()
                .hidden(spot.isHidden())
                .backup(spot.isBackup())
                .hash(derivation.name())
                .cipher(cascade.toString());
        return new TcryptSearch(headers, headers, spot == Spot.SYSTEM ? same.system(0) : same)
                .unlock(passphrase, slot, stretcher.withPim(stretcher.pim().orElse(derivation.pim())))
                .key();
    }

    @Override
    public VolumeKey accept(Secret volumeKey, KeyStretcher stretcher) throws IOException {
        throw new UnsupportedException("a VeraCrypt header cannot check a volume key");
    }

    @Override
    public Optional<SealedHeader> sealedHeader() {
        return Optional.of(this);
    }

    @Override
    public Storage backup() {
        if (!hasTwoCopies()) {
            return headers.slice(spot.in(headers.size()), Header.LENGTH);
        }
        long start = Math.max(0, spot.isBackup() ? Spot.OUTER_BACKUP.in(headers.size()) : 0);
        return headers.slice(start, Math.min(TcryptOptions.HEADER_AREA, headers.size() - start));
    }

    @Override
    public boolean isCheaperThanDefault(Kdf function) {
        return Derivation.isCheaperThanDefault(function);
    }

    private boolean hasTwoCopies() {
        return spot != Spot.SYSTEM && spot != Spot.OLD_HIDDEN && !header.hasOldLayout() && cascade.isXts();
    }

    @Override
    public Kdf check(Storage container, KdfRequest kdf) throws IOException {
        return checkedDerivation(container, kdf).kdf();
    }

    private Derivation checkedDerivation(Storage container, KdfRequest kdf) throws IOException {
        if (!hasTwoCopies()) {
            throw new UnsupportedException(
                    "this volume has no second copy of its header, so the one could not be replaced safely",
                    spot == Spot.SYSTEM
                            ? "change a system disk's header in VeraCrypt"
                            : "it is from before TrueCrypt 6: decrypt it, and make a new one");
        }
        Placement there = placementIn(container);
        Optional<String> obstacle = there.layout(cascade).readOnlyReason();
        if (obstacle.isPresent()) {
            throw new UnsupportedException("the header's copy would overwrite data: " + obstacle.get());
        }
        if (there.hasOutgrownTheVolume()) {
            throw new UnsupportedException(
                    "the container is longer than its volume, so the header's copy is not at its end, and would keep the old secret",
                    "change it in a copy that has the original size");
        }
        Derivation next = derivation.changedBy(kdf);
        next.check(kdf.stretcher());
        return next;
    }

    private Placement placementIn(Storage container) {
        return new Placement(header, spot, new Placement.Medium(container.size(), 0));
    }

    @Override
    public void write(Storage container, Secret volumeKey, Secret secret, KdfRequest kdf) throws IOException {
        Derivation next = checkedDerivation(container, kdf);
        cascade.spec().checkKeyLength(volumeKey.length());
        if (secret.length()
                > (derivation.isTrueCrypt()
                        ? TcryptOptions.LONGEST_PASSPHRASE / 2
                        : TcryptOptions.LONGEST_PASSPHRASE)) {
            throw new UnsupportedException(
                    "the new passphrase is too long: VeraCrypt takes 128 bytes, and TrueCrypt 64");
        }
        ByteBuffer first = seal(volumeKey, secret, next, kdf.stretcher());
        ByteBuffer second = seal(volumeKey, secret, next, kdf.stretcher());
        // The copy that is known to open goes last.
        container.write(spot.twin().in(container.size()), first);
        container.sync();
        container.write(spot.in(container.size()), second);
        container.sync();
    }

    @Override
    public boolean restore(Storage container, Secret volumeKey, Secret secret, KeyStretcher stretcher)
            throws IOException {
        if (hasTwoCopies() && !placementIn(container).hasOutgrownTheVolume()) {
            write(container, volumeKey, secret, new KdfRequest(stretcher));
            return true;
        }
        Spot first = spot.isBackup() ? spot.twin() : spot;
        container.write(first.in(container.size()), headers.read(spot.in(headers.size()), Header.LENGTH));
        container.sync();
        return !hasTwoCopies();
    }

    private ByteBuffer seal(Secret volumeKey, Secret secret, Derivation next, KeyStretcher stretcher)
            throws IOException {
        int length = next.name().equals(Derivation.ARGON2) ? Derivation.LENGTH : cascade.areaLength();
        try (Secret plain = header.with(volumeKey, new SecureRandom());
                Secret derived = next.derive(secret, Arrays.copyOf(plain.bytes(), Header.SALT), length, stretcher)) {
            return ByteBuffer.wrap(cascade.apply(true, derived, plain.bytes()).bytes());
        }
    }
}
