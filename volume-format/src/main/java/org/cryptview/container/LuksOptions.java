package org.cryptview.container;

import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.UUID;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.error.UnsupportedException;

/** The choices for a new LUKS container. What is not set takes cryptsetup's default. */
public final class LuksOptions {
    private CipherSpec cipher = CipherSpec.parse("aes-xts-plain64");
    private OptionalInt keyLength = OptionalInt.empty();
    private Hash hash = Hash.SHA256;
    private UUID uuid = UUID.randomUUID();
    private OptionalInt sectorSize = OptionalInt.empty();
    private OptionalLong dataOffset = OptionalLong.empty();
    private String label = "";
    private OptionalLong metadataSize = OptionalLong.empty();
    private OptionalInt keySlotRoom = OptionalInt.empty();
    private boolean detached;
    private int slot;

    /** All defaults, with a new random UUID. */
    public LuksOptions() {}

    /** Sets the data's cipher. With an {@code Authentication}'s spec, the data's place then needs {@code Integrity.format}. */
    public LuksOptions cipher(CipherSpec spec) {
        cipher = spec;
        return this;
    }

    /** The data's cipher. */
    public CipherSpec cipher() {
        return cipher;
    }

    /** Sets the length of the volume key, in bytes. */
    public LuksOptions keyLength(int bytes) {
        keyLength = OptionalInt.of(bytes);
        return this;
    }

    /** The length of the volume key, in bytes. */
    public int keyLength() {
        return keyLength.orElseGet(cipher::defaultKeyLength);
    }

    /** Sets the hash for PBKDF2 and the anti-forensic splitter. */
    public LuksOptions hash(Hash function) {
        hash = function;
        return this;
    }

    /** The hash for PBKDF2 and the anti-forensic splitter. */
    public Hash hash() {
        return hash;
    }

    /** Sets the container's UUID. */
    public LuksOptions uuid(UUID id) {
        uuid = id;
        return this;
    }

    /** The container's UUID. */
    public UUID uuid() {
        return uuid;
    }

    /** Sets the bytes in a sector. LUKS1 has only 512, and LUKS2 has 4096 by default. */
    public LuksOptions sectorSize(int bytes) {
        sectorSize = OptionalInt.of(bytes);
        return this;
    }

    /** Bytes in a sector, if that was set. */
    public OptionalInt sectorSize() {
        return sectorSize;
    }

    /** Sets the label, which only LUKS2 has. */
    public LuksOptions label(String text) {
        label = text;
        return this;
    }

    /** The label, or an empty text. */
    public String label() {
        return label;
    }

    /** Sets the bytes in each copy of a LUKS2 header: a power of two from 16 KiB to 4 MiB. */
    public LuksOptions metadataSize(long bytes) {
        metadataSize = OptionalLong.of(bytes);
        return this;
    }

    /** The bytes in each copy of a LUKS2 header, if that was set. */
    public OptionalLong metadataSize() {
        return metadataSize;
    }

    /** Makes a LUKS2 header just large enough for so many key slots, in place of 16 MiB. LUKS1 always has room for its eight. */
    public LuksOptions keySlotRoom(int slots) {
        keySlotRoom = OptionalInt.of(slots);
        return this;
    }

    /** How many key slots a LUKS2 header has room for, if that was set. */
    public OptionalInt keySlotRoom() {
        return keySlotRoom;
    }

    /** Sets where the data begins, in bytes. */
    public LuksOptions dataOffset(long bytes) {
        dataOffset = OptionalLong.of(bytes);
        return this;
    }

    /**
     * Where the data begins, given the least that the header needs and where the format would put it.
     *
     * @throws UnsupportedException if the offset that was set does not suit
     */
    public long dataOffset(long least, long usual) throws UnsupportedException {
        long offset = dataOffset.orElse(detached ? 0 : usual);
        if (offset < 0 || offset % 4096 != 0) {
            throw new UnsupportedException("the data offset must be a multiple of 4096 bytes (8 sectors)");
        }
        if (!detached && offset < least) {
            throw new UnsupportedException("the data offset, " + offset + " bytes, is inside the header of " + least);
        }
        return offset;
    }

    /** Sets whether the header is kept apart from the data. */
    public LuksOptions detached(boolean apart) {
        detached = apart;
        return this;
    }

    /** Whether the header is kept apart from the data. */
    public boolean detached() {
        return detached;
    }

    /** Sets the key slot for the first passphrase. */
    public LuksOptions slot(int number) {
        slot = number;
        return this;
    }

    /** The key slot for the first passphrase. */
    public int slot() {
        return slot;
    }
}
