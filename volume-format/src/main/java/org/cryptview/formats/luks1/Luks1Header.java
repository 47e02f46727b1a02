package org.cryptview.formats.luks1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.cryptview.container.Kdf;
import org.cryptview.container.LuksOptions;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.formats.luks.KeySlot;
import org.cryptview.storage.Storage;

/** The 592 bytes at the start of a LUKS1 container (specification, figures 1 and 2). Bytes it does not know stay. */
final class Luks1Header {
    static final int LENGTH = 592;
    static final int SLOTS = 8;
    static final int DIGEST_LENGTH = 20;
    static final int SLOT_ENABLED = 0x00ac71f3;
    static final int SLOT_DISABLED = 0x0000dead;

    /** The one slot whose entry lies across the header's two sectors. */
    static final int STRADDLING_SLOT = 6;

    private static final int CIPHER_NAME = 8;
    private static final int CIPHER_MODE = 40;
    private static final int HASH_SPEC = 72;
    private static final int PAYLOAD_OFFSET = 104;
    private static final int KEY_BYTES = 108;
    private static final int DIGEST = 112;
    private static final int DIGEST_SALT = 132;
    private static final int DIGEST_ITERATIONS = 164;
    private static final int UUID_TEXT = 168;
    private static final int FIRST_SLOT = 208;
    private static final int NAME_LENGTH = 32;
    private static final int UUID_LENGTH = 40;

    private static final int SLOT_LENGTH = 48;
    private static final int SLOT_ITERATIONS = 4;
    private static final int SLOT_SALT = 8;
    private static final int SLOT_MATERIAL_OFFSET = 40;
    private static final int SLOT_STRIPES = 44;

    private final ByteBuffer bytes;

    Luks1Header(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    /** The signature is taken to be right, so storing the header mends one that is not. */
    static Luks1Header read(Storage storage) throws IOException {
        return new Luks1Header(storage.read(0, LENGTH).put(Fields.signature(1)).clear());
    }

    /** A header with no digest yet, and with its slots laid out but empty (specification, figure 3). */
    static Luks1Header blank(LuksOptions options) throws UnsupportedException {
        String[] cipher = options.cipher().canonical().split("-", 2);
        ByteBuffer bytes = ByteBuffer.allocate(LENGTH).put(Fields.signature(1)).clear();
        bytes.put(CIPHER_NAME, Fields.encode("cipher name", cipher[0], NAME_LENGTH))
                .put(CIPHER_MODE, Fields.encode("cipher mode", cipher[1], NAME_LENGTH))
                .put(HASH_SPEC, Fields.encode("hash", options.hash().toString(), NAME_LENGTH))
                .putInt(KEY_BYTES, options.keyLength())
                .put(UUID_TEXT, Fields.encode("UUID", options.uuid().toString(), UUID_LENGTH));
        long room = Fields.roundUp((long) options.keyLength() * KeyMaterial.USUAL_STRIPES, Fields.ALIGNMENT);
        for (int slot = 0; slot < SLOTS; slot++) {
            bytes.putInt(at(slot), SLOT_DISABLED)
                    .putInt(at(slot) + SLOT_MATERIAL_OFFSET, (int) ((Fields.ALIGNMENT + slot * room) / Fields.SECTOR))
                    .putInt(at(slot) + SLOT_STRIPES, KeyMaterial.USUAL_STRIPES);
        }
        return new Luks1Header(bytes);
    }

    private static int at(int slot) {
        return FIRST_SLOT + slot * SLOT_LENGTH;
    }

    String cipher() {
        return Fields.text(bytes, CIPHER_NAME, NAME_LENGTH) + "-" + Fields.text(bytes, CIPHER_MODE, NAME_LENGTH);
    }

    String hash() {
        return Fields.text(bytes, HASH_SPEC, NAME_LENGTH);
    }

    String uuid() {
        return Fields.text(bytes, UUID_TEXT, UUID_LENGTH);
    }

    long dataOffset() {
        return Fields.unsigned(bytes, PAYLOAD_OFFSET) * Fields.SECTOR;
    }

    long keyLength() {
        return Fields.unsigned(bytes, KEY_BYTES);
    }

    KeyDigest digest() {
        return new KeyDigest(
                new Kdf.Pbkdf2(hash(), Fields.unsigned(bytes, DIGEST_ITERATIONS)),
                Fields.bytes(bytes, DIGEST_SALT, Fields.SALT_LENGTH),
                Fields.bytes(bytes, DIGEST, DIGEST_LENGTH));
    }

    int state(int slot) {
        return bytes.getInt(at(slot));
    }

    /** Neither active nor empty. It may hold a key, so it is not tried and not written. */
    boolean isSpoilt(int slot) {
        return state(slot) != SLOT_ENABLED && state(slot) != SLOT_DISABLED;
    }

    /** Whether the second sector, which has the last slot and the end of the one before, is that of a header. */
    boolean hasLikelyEnd() {
        int last = SLOTS - 1;
        return !isSpoilt(last) && stripes(last) == KeyMaterial.USUAL_STRIPES && stripes(last - 1) == stripes(last);
    }

    long iterations(int slot) {
        return Fields.unsigned(bytes, at(slot) + SLOT_ITERATIONS);
    }

    long stripes(int slot) {
        return Fields.unsigned(bytes, at(slot) + SLOT_STRIPES);
    }

    /** Only meaningful once the key length and the stripes have been checked. */
    KeyMaterial material(int slot) {
        long offset = Fields.unsigned(bytes, at(slot) + SLOT_MATERIAL_OFFSET) * Fields.SECTOR;
        return new KeyMaterial(offset, cipher(), (int) keyLength(), (int) keyLength(), (int) stripes(slot), hash());
    }

    KeySlot slot(int slot) {
        byte[] salt = Fields.bytes(bytes, at(slot) + SLOT_SALT, Fields.SALT_LENGTH);
        return new KeySlot(slot, new Kdf.Pbkdf2(hash(), iterations(slot)), salt, material(slot));
    }

    /** Bytes up to the end of the last slot's material, in whole blocks. */
    long areaLength() {
        long end = IntStream.range(0, SLOTS)
                .mapToLong(slot -> material(slot).end())
                .max()
                .orElseThrow();
        return Fields.roundUp(end, Fields.ALIGNMENT);
    }

    void setDataOffset(long offset) {
        bytes.putInt(PAYLOAD_OFFSET, (int) (offset / Fields.SECTOR));
    }

    void setDigest(KeyDigest digest) {
        bytes.put(DIGEST, digest.value()).put(DIGEST_SALT, digest.salt()).putInt(DIGEST_ITERATIONS, (int)
                digest.kdf().iterations());
    }

    void setMaterialOffset(int slot, long offset) {
        bytes.putInt(at(slot) + SLOT_MATERIAL_OFFSET, (int) (offset / Fields.SECTOR));
    }

    static boolean haveOffsetsInOneSector(int slot, int other) {
        return (at(slot) + SLOT_MATERIAL_OFFSET) / Fields.SECTOR == (at(other) + SLOT_MATERIAL_OFFSET) / Fields.SECTOR;
    }

    void setState(int slot, int state) {
        bytes.putInt(at(slot), state);
    }

    void setDerivation(int slot, long iterations, byte[] salt) {
        bytes.putInt(at(slot) + SLOT_ITERATIONS, (int) iterations).put(at(slot) + SLOT_SALT, salt);
    }

    void store(Storage storage) throws IOException {
        storage.write(0, bytes.duplicate());
        storage.sync();
    }
}
