package org.cryptview.encryption.luks;

import java.io.IOException;
import java.util.OptionalLong;
import org.cryptview.container.Blueprint;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.source.InputImage;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.Destination;
import org.cryptview.storage.StorageFullException;
import org.cryptview.user.ProgressMeter;
import org.cryptview.volume.Integrity;

/** A new LUKS2 container with integrity protection. Its journal and tags are laid out by its size, and every sector is written. */
final class NewIntegrityContainer extends NewLuksContainer {
    NewIntegrityContainer(NewContainerRequest request, SourcePart sourcePart, Blueprint blueprint) {
        super(request, sourcePart, blueprint);
    }

    @Override
    public int sizeUnit() {
        return Integrity.SIZE_UNIT;
    }

    @Override
    public long lengthFor(long size) {
        return geometry().dataOffset() + Integrity.lengthFor(geometry().scheme(), size);
    }

    @Override
    public long sizeIn(long length) {
        return Integrity.sizeIn(geometry().scheme(), length - geometry().dataOffset());
    }

    @Override
    public UnsupportedException tooSmall(String fact) {
        return new UnsupportedException(
                fact + ", and with a journal and tags it needs at least " + lengthFor(sizeUnit()),
                "--size makes a file as large as it needs to be");
    }

    @Override
    public void checkTakes(OptionalLong imageSize, Destination data) throws IOException {
        long given = imageSize.orElseThrow(() -> new UnsupportedException(
                "--integrity needs the image's size, and this one is empty or a pipe", "give a file or a disk"));
        long room = data.room().isPresent() ? Math.max(0, sizeIn(data.room().getAsLong())) : given;
        if (room < given) {
            throw new StorageFullException(
                    "the image has " + given + " bytes, and beside the tags there is room for " + room, null);
        }
    }

    @Override
    public void blank(Destination data, long size) throws IOException {
        writeAll(data, size, (position, zeros) -> {});
    }

    /** On a disk, zeros follow the image. */
    @Override
    public long write(InputImage image, Destination data) throws IOException {
        long given = image.size().orElseThrow();
        long length = lengthFor(given + padding(given, sizeUnit(), "4 KiB"));
        data.resize(length);
        long size = sizeIn(data.room().orElse(length));
        writeAll(data, size, (position, chunk) -> image.readOn(chunk));
        return size;
    }

    private void writeAll(Destination data, long size, Integrity.Filler content) throws IOException {
        clearOldHeader(data);
        try (Secret key = volumeKey();
                ProgressMeter progress = user.meter("Writing tags", OptionalLong.of(size))) {
            Integrity.format(data.storage(), geometry().dataOffset(), geometry().scheme(), key, (position, chunk) -> {
                progress.add(chunk.remaining());
                content.fill(position, chunk);
            });
        }
    }
}
