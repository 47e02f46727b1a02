package org.cryptview.formats.luks2;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.storage.Storage;

/** One of the header's two copies: a block of binary fields, then JSON padded with zeros, under one checksum. */
record HeaderCopy(ByteBuffer bytes) {
    static final int BINARY = 4096;
    static final List<Integer> SIZES =
            IntStream.rangeClosed(14, 22).mapToObj(power -> 1 << power).toList();

    private static final ByteBuffer SECOND_SIGNATURE = ISO_8859_1.encode("SKUL\u00ba\u00be\0\2");
    private static final int SIZE = 8;
    private static final int SEQUENCE = 16;
    private static final int LABEL = 24;
    private static final int CHECKSUM_NAME = 72;
    private static final int SALT = 104;
    private static final int UUID_TEXT = 168;
    private static final int SUBSYSTEM = 208;
    private static final int OWN_OFFSET = 256;
    private static final int CHECKSUM = 448;
    private static final int LABEL_LENGTH = 48;
    private static final int NAME_LENGTH = 32;
    private static final int UUID_LENGTH = 40;
    private static final int SALT_LENGTH = 64;
    private static final int CHECKSUM_LENGTH = 64;

    /** The fields of a new header, from which {@link #next} makes its copies. */
    static HeaderCopy blank(int size, String label, String uuid) throws UnsupportedException {
        return new HeaderCopy(ByteBuffer.allocate(size)
                .putLong(SIZE, size)
                .put(LABEL, Fields.encode("label", label, LABEL_LENGTH))
                .put(CHECKSUM_NAME, Fields.encode("hash", Hash.SHA256.toString(), NAME_LENGTH))
                .put(UUID_TEXT, Fields.encode("UUID", uuid, UUID_LENGTH)));
    }

    static boolean isAt(Storage storage, long offset) throws IOException {
        return storage.size() - offset >= SIZE && storage.read(offset, SIZE).equals(signature(offset));
    }

    /** Reads the copy whose signature is at the offset. */
    static HeaderCopy read(Storage storage, long offset) throws IOException {
        require(storage.size() - offset >= BINARY, "it is cut short");
        ByteBuffer fields = storage.read(offset, BINARY);
        long size = fields.getLong(SIZE);
        require(
                size == (int) size && SIZES.contains((int) size) && (offset == 0 || offset == size),
                "hdr_size is " + Long.toUnsignedString(size));
        require(fields.getLong(OWN_OFFSET) == offset, "hdr_offset is not where the copy lies");
        require(storage.size() - offset >= size, "it is cut short");
        HeaderCopy copy = new HeaderCopy(storage.read(offset, (int) size));
        try {
            byte[] checksum = copy.checksum();
            require(Arrays.equals(checksum, Fields.bytes(fields, CHECKSUM, checksum.length)), "its checksum is wrong");
        } catch (UnsupportedAlgorithmException e) {
            throw Node.damaged("its checksum has an " + e.getMessage());
        }
        return copy;
    }

    /**
     * The copy for {@code offset} with new JSON and the next sequence number. Other fields stay as they are.
     *
     * @throws UnsupportedException if the JSON does not fit
     */
    HeaderCopy next(long offset, String json) throws UnsupportedException {
        HeaderCopy copy = new HeaderCopy(ByteBuffer.allocate(size()).put(0, bytes, 0, BINARY));
        copy.bytes
                .put(0, signature(offset), 0, SIZE)
                .putLong(SEQUENCE, sequence() + 1)
                .put(SALT, Fields.random(SALT_LENGTH))
                .putLong(OWN_OFFSET, offset)
                .put(CHECKSUM, new byte[CHECKSUM_LENGTH])
                .put(BINARY, Fields.encode("JSON", json, size() - BINARY));
        copy.bytes.put(CHECKSUM, copy.checksum());
        return copy;
    }

    /** Over the whole copy, with zeros in the checksum's place. */
    private byte[] checksum() {
        MessageDigest digest =
                Hash.named(Fields.text(bytes, CHECKSUM_NAME, NAME_LENGTH)).newDigest();
        digest.update(bytes.slice(0, CHECKSUM));
        digest.update(new byte[CHECKSUM_LENGTH]);
        digest.update(bytes.slice(CHECKSUM + CHECKSUM_LENGTH, size() - CHECKSUM - CHECKSUM_LENGTH));
        return digest.digest();
    }

    int size() {
        return bytes.capacity();
    }

    long offset() {
        return bytes.getLong(OWN_OFFSET);
    }

    long sequence() {
        return bytes.getLong(SEQUENCE);
    }

    String json() {
        return Fields.text(bytes, BINARY, size() - BINARY);
    }

    /** Whether the JSON would be written back as it was read. Bytes that are not UTF-8 would not. */
    boolean isJsonText() {
        ByteBuffer encoded = UTF_8.encode(json());
        return encoded.remaining() <= size() - BINARY && encoded.equals(bytes.slice(BINARY, encoded.remaining()));
    }

    Map<String, String> details() {
        Map<String, String> details = new LinkedHashMap<>();
        details.put("uuid", Fields.text(bytes, UUID_TEXT, UUID_LENGTH));
        details.put("label", Fields.text(bytes, LABEL, LABEL_LENGTH));
        details.put("subsystem", Fields.text(bytes, SUBSYSTEM, LABEL_LENGTH));
        details.values().removeIf(String::isEmpty);
        return details;
    }

    private static ByteBuffer signature(long offset) {
        return offset == 0 ? Fields.signature(2) : SECOND_SIGNATURE;
    }

    private static void require(boolean condition, String fault) throws DamagedException {
        if (!condition) {
            throw Node.damaged(fault);
        }
    }
}
