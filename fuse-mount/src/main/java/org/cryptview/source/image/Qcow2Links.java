package org.cryptview.source.image;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.source.HeaderFields;
import org.cryptview.storage.Storage;
import org.cryptview.user.PrintableText;

/** Finds the names in a qcow2 header. qemu cannot be asked for them, since it opens a data file before it answers. */
final class Qcow2Links {
    private static final int VERSION_2_HEADER = 72;
    private static final int LARGEST_CLUSTER_BITS = 21;
    private static final int LONGEST_NAME = 1023;
    private static final int HAS_DATA_FILE = 4;
    private static final int BACKING_FORMAT = 0xe2792aca;
    private static final int DATA_FILE = 0x44415441;

    private Qcow2Links() {}

    static ReferencedFiles of(Storage image) throws IOException {
        ByteBuffer header = HeaderFields.read(image, 0, HeaderFields.SECTOR);
        int version = header.getInt(4);
        if (version != 2 && version != 3) {
            throw new UnsupportedException("it is of qcow version " + version + ", and only 2 and 3 are supported");
        }
        long nameAt = header.getLong(8);
        long clusterSize = 1L << Math.min(header.getInt(20) & 0x3f, LARGEST_CLUSTER_BITS);
        Map<Integer, String> texts = extensions(
                image,
                version == 2 ? VERSION_2_HEADER : Integer.toUnsignedLong(header.getInt(100)),
                nameAt == 0 ? clusterSize : Math.min(nameAt, clusterSize));
        Optional<String> dataFile = Optional.empty();
        if (version == 3 && (header.getLong(72) & HAS_DATA_FILE) != 0) {
            dataFile = Optional.of(HeaderFields.fileName(texts.getOrDefault(DATA_FILE, "")));
            if (dataFile.get().isEmpty()) {
                throw new UnsupportedException("it keeps its data in another file, but does not name that");
            }
        }
        String name = nameAt == 0 ? "" : name(image, nameAt, header.getInt(16));
        Optional<ReferencedFiles.Backing> backing = name.isEmpty()
                ? Optional.empty()
                : Optional.of(new ReferencedFiles.Backing(
                        HeaderFields.fileName(name), format(texts.getOrDefault(BACKING_FORMAT, ""))));
        return new ReferencedFiles(backing, dataFile, List.of(), header.getInt(32) != 0, Optional.empty());
    }

    private static Map<Integer, String> extensions(Storage image, long start, long end) throws IOException {
        Map<Integer, String> texts = new HashMap<>();
        for (long at = start; at < end; ) {
            ByteBuffer head = HeaderFields.read(image, at, 8);
            int type = head.getInt(0);
            if (type == 0) {
                break;
            }
            if (type == BACKING_FORMAT || type == DATA_FILE) {
                texts.put(type, name(image, at + 8, head.getInt(4)));
            }
            at += 8 + ((Integer.toUnsignedLong(head.getInt(4)) + 7) & ~7L);
        }
        return texts;
    }

    private static String name(Storage image, long position, int length) throws IOException {
        if (length < 0 || length > LONGEST_NAME || position < 0 || position > image.size() - length) {
            throw new DamagedException("its qcow2 header is damaged: a name in it is too long, or outside the file");
        }
        return HeaderFields.text(image, position, length);
    }

    private static Optional<ImageFormat> format(String driver) throws UnsupportedException {
        if (driver.isEmpty()) {
            return Optional.empty();
        }
        // Some versions of qemu-img recorded a raw file by the driver beneath it.
        return Optional.of(ImageFormat.ofDriver(driver.matches("file|host_device") ? "raw" : driver)
                .orElseThrow(() -> new UnsupportedException(
                        "its backing file is in the format " + PrintableText.of(driver) + ", which is not supported")));
    }
}
