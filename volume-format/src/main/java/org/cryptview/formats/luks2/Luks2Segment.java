package org.cryptview.formats.luks2;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.formats.luks.LuksContainer;

/**
 * The encrypted data.
 *
 * @param size empty if it takes all that follows
 * @param integrity the check that each sector has, as the header names it
 */
record Luks2Segment(
        long offset, OptionalLong size, long ivTweak, String cipher, int sectorSize, Optional<String> integrity) {
    static final List<Integer> SECTOR_SIZES = List.of(512, 1024, 2048, 4096);

    static final String DYNAMIC = "dynamic";

    private static final String USUAL_SLOT_CIPHER = "aes-xts-plain64";
    private static final int USUAL_SLOT_KEY_LENGTH = 64;
    private static final String INTEGRITY = "integrity";
    private static final String NONE = "none";

    /** Other types have no cipher, and are read only so far that the container can be described. */
    static Luks2Segment of(Node node) throws DamagedException {
        boolean encrypted = node.text("type").endsWith("crypt");
        int sectorSize = encrypted ? (int) node.number("sector_size", 512, 4096) : Fields.SECTOR;
        node.require(SECTOR_SIZES.contains(sectorSize), "sector_size", "is not a power of two");
        return new Luks2Segment(
                node.bytes("offset", Fields.SECTOR),
                node.text("size").equals(DYNAMIC)
                        ? OptionalLong.empty()
                        : OptionalLong.of(node.bytes("size", sectorSize)),
                encrypted ? node.unsigned("iv_tweak") : 0,
                encrypted ? node.text("encryption") : "none",
                sectorSize,
                node.has(INTEGRITY) ? Optional.of(node.object(INTEGRITY).text("type")) : Optional.empty());
    }

    static void checkSectorSize(int bytes) throws UnsupportedException {
        if (!SECTOR_SIZES.contains(bytes)) {
            throw new UnsupportedException("LUKS2 has sectors of 512, 1024, 2048 or 4096 bytes, not " + bytes);
        }
    }

    /** The format of a re-encryption has no room for tags, and numbers each sector by its place, in units of 512 bytes. */
    void checkMayBeReencrypted() throws UnsupportedException {
        if (integrity.isPresent()) {
            throw new UnsupportedException(
                    "a container with integrity protection cannot be re-encrypted in place",
                    "pipe 'cryptview decrypt' into 'cryptview encrypt' for a new one");
        }
        SectorScheme scheme = scheme(0);
        if (scheme.spec().isCascade()) {
            throw new UnsupportedException("LUKS has no cascades of ciphers");
        }
        if (ivTweak != 0 || scheme.step() != sectorSize / Fields.SECTOR) {
            throw new UnsupportedException(
                    "re-encryption is not supported with an IV tweak, or with P1619's large sectors");
        }
    }

    /** For a new slot: the data's cipher if it is XTS. cryptsetup cannot always open slots in the rarer modes. */
    KeyMaterial newMaterial(long at, int keyLength, Hash hash) {
        boolean suits = cipher.endsWith("-xts-plain64") && integrity.isEmpty();
        return new KeyMaterial(
                at,
                suits ? cipher : USUAL_SLOT_CIPHER,
                suits ? keyLength : USUAL_SLOT_KEY_LENGTH,
                keyLength,
                KeyMaterial.USUAL_STRIPES,
                hash.toString());
    }

    /** Refuses integrity protection in a form that would read wrongly. */
    void checkIntegrity(Node node) throws ContainerException {
        if (integrity.isEmpty()) {
            return;
        }
        Node fields = node.object(INTEGRITY);
        if (!fields.text("journal_encryption").equals(NONE)) {
            throw new UnsupportedException("dm-integrity with an encrypted journal is not supported");
        }
        if (!fields.text("journal_integrity").equals(NONE)) {
            throw new UnsupportedException("dm-integrity with a keyed journal is not supported");
        }
        if (size.isPresent() || ivTweak != 0) {
            throw new UnsupportedException("integrity protection with a fixed size or an IV tweak is not supported");
        }
        int usual = scheme(0).spec().authentication().orElseThrow().macKeyLength();
        if (fields.has("key_size")
                && !List.of(0L, (long) usual).contains(fields.number("key_size", 0, Integer.MAX_VALUE))) {
            throw new UnsupportedException("an integrity key of other than " + usual + " bytes is not supported");
        }
    }

    /** How the data is encrypted. A key's length of 0 is not checked. */
    SectorScheme scheme(int keyLength) throws UnsupportedException {
        return LuksContainer.scheme(
                () -> integrity
                        .map(check ->
                                Authentication.of(Optional.of(cipher), check).spec())
                        .orElseGet(() -> CipherSpec.parse(cipher)),
                keyLength,
                sectorSize);
    }

    JsonObject toJson() {
        JsonObject json = Json.object(
                "type",
                "crypt",
                "offset",
                String.valueOf(offset),
                "size",
                size.isPresent() ? String.valueOf(size.getAsLong()) : DYNAMIC,
                "iv_tweak",
                Long.toUnsignedString(ivTweak),
                "encryption",
                cipher,
                "sector_size",
                sectorSize);
        integrity.ifPresent(check ->
                json.add(INTEGRITY, Json.object("type", check, "journal_encryption", NONE, "journal_integrity", NONE)));
        return json;
    }
}
