package org.cryptview.encryption;

import java.io.IOException;
import java.util.OptionalLong;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.crypto.sector.Traits;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.process.Resources;
import org.cryptview.source.InputImage;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.ParallelPipeline;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;

/** A container in the making. Each format has its own kind. The steps come in the order of these methods. */
public abstract class NewContainer {
    protected final NewContainerRequest request;
    protected final User user;
    private final DataGeometry geometry;

    protected NewContainer(NewContainerRequest request, DataGeometry geometry) {
        this.request = request;
        this.user = request.container().user();
        this.geometry = geometry;
    }

    public final DataGeometry geometry() {
        return geometry;
    }

    /** The sector size that a file system in it must be made for. */
    public int sectorSize() {
        return geometry.scheme().sectorSize();
    }

    /** The plaintext's size is a multiple of so many bytes. */
    public int sizeUnit() {
        return sectorSize();
    }

    /** The container's length, for a plaintext of that size. */
    public long lengthFor(long size) {
        return geometry.dataOffset() + size;
    }

    /** The plaintext's size, in a container of that length. */
    public long sizeIn(long length) {
        return (length - lengthFor(0)) / sizeUnit() * sizeUnit();
    }

    /** For a place that holds no plaintext at all. The fact says how long that is. */
    public UnsupportedException tooSmall(String fact) {
        return new UnsupportedException(
                fact + ", and the data begins at " + geometry.dataOffset(),
                "--size makes a file as large as it needs to be" + Formats.SMALLEST_HEADER);
    }

    /** Refuses an image that it cannot take. A pipe has no size. */
    public void checkTakes(OptionalLong imageSize, Destination data) throws IOException {
        data.checkRoom(lengthFor(imageSize.orElse(0)));
    }

    /** The last word before a secret is asked for: refuses a length that it would not fill, if that is given, and warns. */
    public final void review(OptionalLong length) throws UnsupportedException {
        if (length.isPresent()) {
            geometry.checkFills(length.getAsLong());
        }
        warnOfPoorChoices();
    }

    /** Tells of a cipher that is unsafe, or that Linux does not have. */
    protected void warnOfPoorChoices() {
        SectorScheme scheme = geometry.scheme();
        Traits traits = new Traits(scheme.spec());
        if (scheme.spec().authentication().filter(Authentication::hasShortNonce).isPresent()) {
            user.warn(
                    scheme.spec()
                            + " has random nonces of only 96 bits, which may repeat after some billions of sector writes; --integrity hmac-sha256 has no such limit");
        }
        if (traits.isBrokenForDisks()) {
            user.warn(scheme.spec() + " is broken for disks; 'cryptview ciphers' says how");
        }
        if (!traits.peers().contains(Traits.Peer.DM_CRYPT)
                || scheme.generation().isPresent()
                || scheme.sectorSize() > DataGeometry.LARGEST_LINUX_SECTOR) {
            user.warn("dm-crypt cannot open this volume: only cryptview can");
        }
    }

    /** Claims the header's place, asks for secrets and does the slow work. It writes nothing. */
    public void prepare(Resources resources) throws IOException {}

    /** The key for the data, which is the caller's to wipe. */
    public abstract Secret volumeKey() throws IOException;

    /** Makes sure that what is written in place does not look like a whole container while its data is being written. */
    public void clearOldHeader(Destination data) throws IOException {}

    /** Gives a plaintext of that size what it must hold where nothing is written. */
    public void blank(Destination data, long size) throws IOException {}

    /** Encrypts an image as the plaintext, and returns that plaintext's size. The container ends where the image does. */
    public long write(InputImage image, Destination data) throws IOException {
        int sector = geometry.scheme().sectorSize();
        try (Secret key = volumeKey();
                SectorCipher cipher = SectorCipher.create(geometry.scheme(), key, GcryptAccelerator.everywhere());
                ProgressMeter progress = user.meter("Encrypting", image.size())) {
            return new ParallelPipeline(
                            sector,
                            (position, chunk) -> {
                                image.readOn(chunk);
                                chunk.put(new byte[padding(chunk.position(), sector, "sector")])
                                        .flip();
                            },
                            (position, chunk) -> cipher.encrypt(geometry.sectorAt(position), chunk, chunk),
                            (position, chunk) -> {
                                // The old container stays whole until there is something to put in its place.
                                if (position == 0) {
                                    clearOldHeader(data);
                                    data.seek(geometry.dataOffset());
                                }
                                progress.add(chunk.remaining());
                                data.write(chunk);
                            })
                    .run();
        }
    }

    /** The number of zeros that must follow an image. The user is told of them. */
    protected final int padding(long length, int unit, String unitName) {
        int padding = Math.floorMod(-length, unit);
        if (padding > 0) {
            user.warn("added " + padding + " zero bytes to the image, to fill its last " + unitName);
        }
        return padding;
    }

    /** Adds the header for a plaintext of that size, and commits everything. */
    public void finish(Destination data, long size) throws IOException {
        data.commit();
    }
}
