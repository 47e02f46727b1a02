package org.cryptview.source.image;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.source.HeaderFields;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.Storage;

/**
 * What a file's header says of other files. None of those is opened.
 *
 * @param file its real path
 * @param dataNames the extents or the data file that hold its disk
 * @param parentNames the ways to its parent
 * @param id what a snapshot knows it by, in the formats that do not go by names
 */
record SnapshotRelations(
        Path file,
        List<String> dataNames,
        List<String> parentNames,
        Optional<ByteBuffer> id,
        Optional<ByteBuffer> parentId) {
    /** Nothing, if it is no ordinary file, or cannot be read or understood. */
    static Optional<SnapshotRelations> of(Path file) {
        if (!Files.isRegularFile(file)) {
            return Optional.empty();
        }
        try (FileStorage bytes = FileStorage.openReadOnly(file)) {
            return Optional.of(read(file.toRealPath(), bytes));
        } catch (IOException unreadable) {
            return Optional.empty();
        }
    }

    private static SnapshotRelations read(Path file, Storage bytes) throws IOException {
        return switch (ImageFormat.of(HeaderFields.read(bytes, 0, HeaderFields.SECTOR))) {
            case QCOW2 -> {
                ReferencedFiles links = Qcow2Links.of(bytes);
                yield byName(
                        file,
                        links.dataFile().stream().toList(),
                        links.backing().map(ReferencedFiles.Backing::name).stream()
                                .toList());
            }
            case VMDK -> {
                String descriptor = VmdkLinks.descriptor(bytes);
                yield byName(file, VmdkLinks.extentNames(descriptor), VmdkLinks.parentNames(descriptor));
            }
            case VHDX -> byName(file, List.of(), new VhdxMetadata(bytes).parentPaths());
            case VDI -> {
                VdiHeader header = new VdiHeader(bytes);
                yield new SnapshotRelations(file, List.of(), List.of(), Optional.of(header.id()), header.parentId());
            }
            // A fixed VHD begins as a raw disk does.
            case VHD, RAW -> {
                VhdHeaders headers = new VhdHeaders(bytes);
                yield new SnapshotRelations(file, List.of(), List.of(), headers.id(), headers.parentId());
            }
        };
    }

    private static SnapshotRelations byName(Path file, List<String> dataNames, List<String> parentNames) {
        return new SnapshotRelations(file, dataNames, parentNames, Optional.empty(), Optional.empty());
    }

    boolean keepsDataIn(SnapshotRelations other) {
        return dataNames.stream().anyMatch(name -> leadsTo(name, other.file));
    }

    boolean isSnapshotOf(SnapshotRelations other) {
        return (parentId.isPresent() && parentId.equals(other.id))
                || parentNames.stream().anyMatch(name -> leadsTo(name, other.file));
    }

    /** A path that leads nowhere may be another machine's, or from before a move. Then its last name counts. */
    private boolean leadsTo(String name, Path other) {
        try {
            return Files.isSameFile(file.resolveSibling(name), other);
        } catch (IOException | InvalidPathException leadsNowhere) {
            int slash = Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\'));
            return name.substring(slash + 1).equalsIgnoreCase(String.valueOf(other.getFileName()));
        }
    }
}
