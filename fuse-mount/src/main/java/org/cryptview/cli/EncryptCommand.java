package org.cryptview.cli;

import static java.nio.file.StandardOpenOption.READ;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import org.cryptview.accelerator.Gcrypt;
import org.cryptview.access.Geometry;
import org.cryptview.access.LikelyMistakes;
import org.cryptview.creation.Creation;
import org.cryptview.creation.Draft;
import org.cryptview.creation.NewContainer;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.options.CreationOptions;
import org.cryptview.output.Destination;
import org.cryptview.output.Pipeline;
import org.cryptview.source.Place;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.storage.StorageFullException;
import org.cryptview.system.Resources;
import org.cryptview.terminal.Progress;
import org.cryptview.terminal.Streams;
import org.cryptview.volume.Integrity;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code cryptview encrypt}. */
@Command(
        name = "encrypt",
        header = "Make a new container from a plain image. Needs no FUSE.",
        footer = "  cryptview encrypt files.img disk.luks")
final class EncryptCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "IMAGE", description = "A file or a disk; '-' is standard input.")
    private Path image;

    @Parameters(index = "1", paramLabel = "CONTAINER", description = "The file to make or replace, or a disk.")
    private String name;

    @Mixin
    private CreationOptions options;

    @Override
    void run(Resources resources) throws IOException {
        FileChannel input = resources.add(openImage());
        OptionalLong size = sizeOf(input);
        Path source = isStandardInput() ? Path.of("/dev/stdin") : image;
        Creation creation = options.of(name, !Streams.isInput(image), user);
        Place place = creation.location().forWriting();
        int largestSector = SectorScheme.CLASSIC_SECTOR;
        if (size.isPresent()) {
            Storage start = startOf(input);
            new LikelyMistakes(user).checkImage(start);
            // Under dm-crypt, a file system does not mount if its blocks are smaller than the sectors.
            largestSector = Math.min(Geometry.largestSectorFor(size.getAsLong()), Content.largestSector(start));
        }
        NewContainer container = creation.plan(place, List.of(source), largestSector);
        Geometry geometry = container.geometry();
        if (geometry.hasTags()) {
            encryptWithTags(creation, input, size, largestSector, resources);
            return;
        }
        Destination destination = creation.destinations(resources).replacing(place);
        destination.checkRoom(geometry.dataOffset() + size.orElse(0) + container.trailerLength());
        if (destination.room().isPresent()) {
            geometry.checkFills(destination.room().getAsLong());
        }
        container.warnOfPoorChoices(user);
        container.prepare(resources);
        long written;
        try (Secret key = container.volumeKey();
                SectorCipher cipher = SectorCipher.create(geometry.scheme(), key, Gcrypt.everywhere());
                Progress progress = new Progress("Encrypting", size)) {

            int sector = geometry.scheme().sectorSize();
            written = new Pipeline(
                            sector,
                            (position, chunk) -> fill(chunk, input, sector),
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
            if (written == 0) {
                throw new UnsupportedException("the image is empty");
            }
        }
        container.finish(destination, geometry.dataOffset() + written);
    }

    /** The journal and the tags are laid out by the size, so that must be known. On a disk, zeros follow the image. */
    private static void encryptWithTags(
            Creation creation, FileChannel input, OptionalLong size, int largestSector, Resources resources)
            throws IOException {
        long given = size.orElseThrow(() -> new UnsupportedException(
                "--integrity needs the image's size, and this one is empty or a pipe", "give a file or a disk"));
        int padding = Math.floorMod(-given, Integrity.SIZE_UNIT);
        Draft draft = new Draft(
                creation,
                Draft.hasFixedSize(creation.location()) ? OptionalLong.empty() : OptionalLong.of(given + padding),
                /* keepingData= */ false,
                largestSector,
                resources);
        if (draft.size() < given) {
            throw new StorageFullException(
                    "the image has " + given + " bytes, and beside the tags there is room for " + draft.size(), null);
        }
        if (padding > 0) {
            Streams.warn("added " + padding + " zero bytes to the image, to fill its last 4 KiB");
        }
        draft.prepare(false, (position, chunk) -> readAll(chunk, input), resources);
        draft.finish();
    }

    private static void readAll(ByteBuffer chunk, FileChannel input) throws IOException {
        boolean more = true;
        while (more && chunk.hasRemaining()) {
            more = input.read(chunk) >= 0;
        }
    }

    private boolean isStandardInput() {
        return image.toString().equals("-");
    }

    private FileChannel openImage() throws IOException {

        if (isStandardInput()) {
            return Streams.input().getChannel();
        }
        if (Files.isDirectory(image)) {
            throw new UnsupportedException(
                    image + " is a folder, not an image", "'mkfs.ext4 -d FOLDER IMAGE SIZE' makes an image of one");
        }
        return FileChannel.open(image, READ);
    }

    /** A pipe has no size. */
    private static OptionalLong sizeOf(FileChannel input) {
        try {
            long size = input.size() - input.position();
            return size > 0 ? OptionalLong.of(size) : OptionalLong.empty();
        } catch (IOException cannotSeek) {
            return OptionalLong.empty();
        }
    }

    private static Storage startOf(FileChannel input) throws IOException {
        ByteBuffer start = ByteBuffer.allocate(128 * 1024);
        input.read(start, input.position());
        return new MemoryStorage(start.array());
    }

    private static void fill(ByteBuffer chunk, FileChannel input, int sector) throws IOException {
        readAll(chunk, input);
        int padding = Math.floorMod(-chunk.position(), sector);
        if (padding > 0) {
            Streams.warn("added " + padding + " zero bytes to the image, to fill its last sector");
        }
        chunk.put(new byte[padding]).flip();
    }
}
