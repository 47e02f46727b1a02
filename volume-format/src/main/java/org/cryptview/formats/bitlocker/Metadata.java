package org.cryptview.formats.bitlocker;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.storage.Storage;

/** The first of the three copies of the metadata whose checksum holds. */
final class Metadata {
    static final int DECRYPTED = 1;
    static final int CONVERTING_WITH_LOG = 2;
    static final int PAUSED = 3;
    static final int ENCRYPTED = 4;
    static final int CONVERTING = 5;

    /** The room that each copy has, and so the limit on its size. */
    static final int ROOM = 64 * 1024;

    static final int COPY_OFFSETS = 32;

    private static final int HEADER = 64;
    private static final int VALIDATION_HEADER = 8;
    private static final int SEALED_HASH = 80;
    private static final long SECONDS_FROM_1601_TO_1970 = 11_644_473_600L;

    private final ByteBuffer block;
    private final ByteBuffer validation;
    private final int sectorSize;
    private final List<Entry> entries;

    private Metadata(ByteBuffer block, ByteBuffer validation, BootSector boot) throws ContainerException {
        this.block = block;
        this.validation = validation;
        this.sectorSize = boot.sectorSize();
        if (block.getChar(10) != (boot.isVista() ? 1 : 2)) {
            throw new UnsupportedException("BitLocker metadata of version " + (int) block.getChar(10)
                    + " is not supported with this boot sector");
        }
        this.entries = Entry.ofSet(BitLockerStructures.from(block, HEADER));
    }

    static Metadata read(Storage storage, BootSector boot) throws IOException {
        List<Long> offsets = new ArrayList<>(boot.metadataOffsets());
        if (boot.isVista()) {
            // Only the first copy tells where the others are.
            BitLockerStructures.read(storage, offsets.get(0), HEADER)
                    .ifPresent(first -> offsets.addAll(List.of(first.getLong(40), first.getLong(48))));
        }
        for (long offset : offsets) {
            Optional<Metadata> copy = readCopy(storage, boot, offset);
            if (copy.isPresent()) {
                return copy.get();
            }
        }
        throw BitLockerStructures.damaged(
                offsets.stream().allMatch(offset -> offset < 0 || offset >= storage.size())
                        ? "its metadata lies past the end of the image, which may be cut short"
                        : "no copy of its metadata passes its checksum");
    }

    private static Optional<Metadata> readCopy(Storage storage, BootSector boot, long offset) throws IOException {
        Optional<ByteBuffer> header = BitLockerStructures.read(storage, offset, HEADER)
                .filter(bytes -> Marks.has(bytes, 0, BootSector.SIGNATURE));
        int size = header.map(bytes -> bytes.getChar(8) * (bytes.getChar(10) == 1 ? 1 : 16))
                .orElse(0);
        Optional<ByteBuffer> copy = size < HEADER || size > ROOM
                ? Optional.empty()
                : BitLockerStructures.read(storage, offset, size + VALIDATION_HEADER + SEALED_HASH);
        if (copy.isEmpty()) {
            return Optional.empty();
        }
        ByteBuffer block = BitLockerStructures.part(copy.get(), 0, size);
        ByteBuffer validation = BitLockerStructures.from(copy.get(), size);
        return Marks.crc(block) == validation.getInt(4)
                ? Optional.of(new Metadata(block, validation, boot))
                : Optional.empty();
    }

    /** The checksum only shows accidents. This shows any change that was made without the master key. */
    void checkSeal(Secret masterKey) throws DamagedException {
        boolean sealed = validation.getChar(VALIDATION_HEADER + 4) == Entry.SEALED;
        if (!sealed && block.getChar(10) == 1) {
            return;
        }
        MessageDigest digest = Hash.SHA256.newDigest();
        digest.update(block.duplicate());
        Entry seal = new Entry(0, Entry.SEALED, BitLockerStructures.from(validation, VALIDATION_HEADER + Entry.HEADER));
        BitLockerStructures.require(
                seal.unseal(masterKey)
                        .filter(hash -> Arrays.equals(hash.bytes(), digest.digest()))
                        .isPresent(),
                "its metadata does not match the hash that was sealed with it, so it has been altered");
    }

    List<Entry> entries() {
        return entries;
    }

    int state() {
        return block.getChar(12);
    }

    /** The state that a conversion leads to. */
    int nextState() {
        return block.getChar(14);
    }

    /** Bytes from the start that are encrypted. Vista has 0 here once it is done. */
    long encryptedLength() throws DamagedException {
        return BitLockerStructures.sectors(block, 16, sectorSize, "the encrypted size");
    }

    /** Bytes after those that were being converted when the volume was last in use. */
    long bytesInFlight() {
        return BitLockerStructures.unsigned(block, 24);
    }

    /** Bytes of the file system's start that were moved, to make room for BitLocker's boot sector. */
    long relocatedLength() {
        return BitLockerStructures.unsigned(block, 28) * sectorSize;
    }

    long relocatedOffset() throws DamagedException {
        return BitLockerStructures.sectors(block, 56, sectorSize, "the offset of the relocated boot area");
    }

    /** What Vista keeps in place of the former. */
    long mirrorCluster() {
        return block.getLong(56);
    }

    long copyOffset(int copy) throws DamagedException {
        return BitLockerStructures.sectors(
                block, COPY_OFFSETS + copy * Long.BYTES, sectorSize, "the offset of a metadata copy");
    }

    UUID volumeId() {
        return BitLockerStructures.guid(block, HEADER + 16);
    }

    /** A volume that has been decrypted may name none, and then any will do. */
    Method method() throws UnsupportedException {
        int number = block.getChar(HEADER + 36);
        return Method.numbered(number)
                .or(() -> state() == DECRYPTED ? Optional.of(Method.XTS_128) : Optional.empty())
                .orElseThrow(() -> new UnsupportedException(
                        "the BitLocker encryption method 0x" + Integer.toHexString(number) + " is not supported"));
    }

    Instant created() {
        return Instant.ofEpochSecond(block.getLong(HEADER + 40) / 10_000_000 - SECONDS_FROM_1601_TO_1970);
    }

    Optional<String> description() {
        return Entry.first(entries, Entry.ROLE_DESCRIPTION, Entry.TEXT)
                .map(entry ->
                        UTF_16LE.decode(entry.value().duplicate()).toString().replaceFirst("(?s)\0.*", ""));
    }
}
