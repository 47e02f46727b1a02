package org.cryptview.encryption.veracrypt;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import org.cryptview.container.Container;
import org.cryptview.container.Kdf;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.SealedHeader;
import org.cryptview.container.TcryptOptions;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.encryption.DataGeometry;
import org.cryptview.encryption.NewContainer;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.Destination;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Volume;
import org.jspecify.annotations.Nullable;

/** A new VeraCrypt volume. Every byte that is neither header nor data is random, so a hidden volume could be there. */
public final class NewVeraCryptVolume extends NewContainer {
    private static final int AREA = TcryptOptions.HEADER_AREA;
    private static final int SMALLEST = 2 * AREA + DataGeometry.LARGEST_LINUX_SECTOR;
    private static final int CHUNK = 1 << 20;

    private final SourcePart sourcePart;
    private final Pim pim;
    private final String cipher;
    private final int sectorSize;
    private final int largestSectorOfData;

    private final KdfRequest kdf;
    private @Nullable Secret key;
    private @Nullable NewHeaderSecret secret;

    public NewVeraCryptVolume(NewContainerRequest request, SourcePart sourcePart, Pim pim, int largestSectorOfData)
            throws IOException {
        super(request, geometryOf(request));
        this.sourcePart = sourcePart;
        this.pim = pim;
        this.sectorSize = sourcePart.diskSectorSize().orElse(SectorScheme.CLASSIC_SECTOR);
        this.largestSectorOfData = largestSectorOfData;
        if (sectorSize > SectorScheme.CLASSIC_SECTOR && sourcePart.start() % sectorSize != 0) {
            throw new UnsupportedException(
                    "a VeraCrypt volume must begin at one of the disk's sectors, which have " + sectorSize + " bytes");
        }
        this.cipher = cipherOf(request);
        this.kdf = request.container()
                .cipher()
                .hashName()
                .map(Hash::named)
                .map(request.kdf()::hash)
                .orElse(request.kdf());
        checkedFunction();
    }

    private static String cipherOf(NewContainerRequest request) {
        return requireNonNullElse(request.container().cipher().cipher(), "aes");
    }

    private static DataGeometry geometryOf(NewContainerRequest request) throws IOException {
        Container smallest = Containers.veraCrypt(cipherOf(request), SMALLEST);
        return new DataGeometry(
                smallest.layout().scheme(),
                smallest.info().keyBits() / Byte.SIZE,
                AREA,
                AREA / SectorScheme.CLASSIC_SECTOR);
    }

    private SealedHeader headerFor(long length) throws IOException {
        return Containers.veraCrypt(cipher, length, sectorSize).sealedHeader().orElseThrow();
    }

    /** The size may not be known yet, so the request is tried on the smallest volume. */
    private Kdf checkedFunction() throws IOException {
        return headerFor(SMALLEST).check(new MemoryStorage(new byte[SMALLEST]), kdf);
    }

    @Override
    public int sectorSize() {
        return sectorSize;
    }

    @Override
    public long lengthFor(long size) {
        return AREA + size + AREA;
    }

    /** VeraCrypt opens every cipher that can be chosen, but shows the data in the sectors of the disk. */
    @Override
    protected void warnOfPoorChoices() {
        if (largestSectorOfData < sectorSize) {
            user.warn("the disk has sectors of " + sectorSize
                    + " bytes, and VeraCrypt cannot mount a file system that was made for smaller ones");
        }
    }

    @Override
    public void prepare(Resources resources) throws IOException {
        sourcePart.lockHeader(true, resources, user);
        key = request.container().credentials().newVolumeKey(geometry().keyLength());
        resources.add(key::close);
        geometry().scheme().spec().checkKeyLength(key.length());
        secret = NewHeaderSecret.read(
                request.container().credentials().source(),
                pim,
                "New passphrase for " + request.container().name() + ": ",
                kdf.stretcher());
        resources.add(secret::close);
        kdf.stretcher(secret.stretcher());
        secret.warnIfWeak(headerFor(SMALLEST), checkedFunction(), user);
    }

    @Override
    public Secret volumeKey() {
        return requireNonNull(key).copy();
    }

    @Override
    public void clearOldHeader(Destination data) throws IOException {
        if (data.isInPlace()) {
            scramble(data.storage(), 0, AREA);
        }
    }

    @Override
    public void blank(Destination data, long size) throws IOException {
        scramble(data.storage(), 0, AREA + size);
    }

    @Override
    public void finish(Destination data, long size) throws IOException {
        long end = AREA + size;
        data.checkRoom(end + AREA);
        long length = data.room().orElse(end + AREA);
        data.resize(length);
        Storage container = data.storage();
        scramble(container, 0, AREA);
        scramble(container, end, length);
        container.sync();
        headerFor(length)
                .write(container, requireNonNull(key), requireNonNull(secret).secret(), kdf);
        data.commit();
    }

    /** Zeros under a key that is thrown away are as good as the system's random bytes, and come much faster. */
    private void scramble(Storage container, long from, long to) throws IOException {
        SectorScheme scheme = SectorScheme.of(CipherSpec.parse("aes-xts-plain64"), SectorScheme.CLASSIC_SECTOR);
        Layout layout = Layout.between(scheme, from, to, 0);
        try (Secret once = Secret.random(scheme.spec().defaultKeyLength(), new SecureRandom());
                Volume noise = Volume.open(
                        container, layout, once, Access.READ_WRITE, false, GcryptAccelerator.whereFaster())) {
            ByteBuffer zeros = ByteBuffer.allocateDirect(CHUNK);
            for (long at = 0; at < noise.size(); at += CHUNK) {
                if (at % (64 * CHUNK) == CHUNK) {
                    user.progress(
                            "Filling with random bytes: " + Sizes.format(at) + " of " + Sizes.format(noise.size()));
                }
                noise.write(at, zeros.clear().limit((int) Math.min(CHUNK, noise.size() - at)));
            }
        } finally {
            user.progress("");
        }
    }
}
