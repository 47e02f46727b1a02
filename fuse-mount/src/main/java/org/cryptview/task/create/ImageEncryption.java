package org.cryptview.task.create;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.DataGeometry;
import org.cryptview.format.LikelyMistakes;
import org.cryptview.format.NewContainer;
import org.cryptview.format.NewContainerRequest;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.ParallelPipeline;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.User;
import org.cryptview.volume.Integrity;

/** Makes a new container whose plaintext is an image. */
public final class ImageEncryption {
    private final NewContainerRequest wishes;
    private final InputImage image;
    private final User user;

    public ImageEncryption(NewContainerRequest wishes, InputImage image) {
        this.wishes = wishes;
        this.image = image;
        this.user = wishes.location().user();
    }

    public void run(Resources resources) throws IOException {
        if (wishes.header().integrity().isPresent()) {
            withTags(resources);
        } else {
            asStream(resources);
        }
    }

    /** The container ends where the image turns out to, so that may be a pipe. */
    private void asStream(Resources resources) throws IOException {
        SourcePart place = wishes.location().forWriting();
        NewContainer container = wishes.plan(place, List.of(image.path()), largestSector());
        DataGeometry geometry = container.geometry();
        Destination destination = wishes.destinations(resources).replacing(place);
        destination.checkRoom(geometry.dataOffset() + image.size().orElse(0) + container.trailerLength());
        if (destination.room().isPresent()) {
            geometry.checkFills(destination.room().getAsLong());
        }
        container.warnOfPoorChoices(user);
        container.prepare(resources);
        long written = copy(container, destination);
        if (written == 0) {
            throw new UnsupportedException("the image is empty");
        }
        container.finish(destination, geometry.dataOffset() + written);
    }

    private long copy(NewContainer container, Destination destination) throws IOException {
        DataGeometry geometry = container.geometry();
        int sector = geometry.scheme().sectorSize();
        try (Secret key = container.volumeKey();
                SectorCipher cipher = SectorCipher.create(geometry.scheme(), key, GcryptAccelerator.everywhere());
                ProgressMeter progress = user.meter("Encrypting", image.size())) {
            return new ParallelPipeline(
                            sector,
                            (position, chunk) -> fill(chunk, sector),
                            (position, chunk) -> cipher.encrypt(geometry.sectorAt(position), chunk, chunk),
                            (position, chunk) -> {
                                // Not before there is something to put in the old container's place.
                                if (position == 0) {
                                    container.clearOldHeader(destination);
                                    destination.seek(geometry.dataOffset());
                                }
                                progress.add(chunk.remaining());
                                destination.write(chunk);
                            })
                    .run();
        }
    }

    private void fill(ByteBuffer chunk, int sector) throws IOException {
        image.readOn(chunk);
        int padding = Math.floorMod(-chunk.position(), sector);
        tellOf(padding, "sector");
        chunk.put(new byte[padding]).flip();
    }

    /** The journal and the tags are laid out by the size, so that must be known. On a disk, zeros follow the image. */
    private void withTags(Resources resources) throws IOException {
        long given = image.size()
                .orElseThrow(() -> new UnsupportedException(
                        "--integrity needs the image's size, and this one is empty or a pipe",
                        "give a file or a disk"));
        int padding = Math.floorMod(-given, Integrity.SIZE_UNIT);
        ContainerBuilder draft = new ContainerBuilder(
                wishes,
                ContainerBuilder.hasFixedSize(wishes.location())
                        ? OptionalLong.empty()
                        : OptionalLong.of(given + padding),
                /* keepingData= */ false,
                largestSector(),
                List.of(image.path()),
                resources);
        if (draft.size() < given) {
            throw new StorageFullException(
                    "the image has " + given + " bytes, and beside the tags there is room for " + draft.size(), null);
        }
        tellOf(padding, "4 KiB");
        draft.prepare(false, (position, chunk) -> image.readOn(chunk), resources);
        draft.finish();
    }

    /** Under dm-crypt, a file system does not mount if its blocks are smaller than the sectors. */
    private int largestSector() throws IOException {
        if (image.size().isEmpty()) {
            return SectorScheme.CLASSIC_SECTOR;
        }
        Storage start = image.start();
        new LikelyMistakes(user).checkImage(start);
        return Math.min(DataGeometry.largestSectorFor(image.size().getAsLong()), Content.largestSector(start));
    }

    private void tellOf(int padding, String unit) {
        if (padding > 0) {
            user.warn("added " + padding + " zero bytes to the image, to fill its last " + unit);
        }
    }
}
