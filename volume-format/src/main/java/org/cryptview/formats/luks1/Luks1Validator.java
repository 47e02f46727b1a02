package org.cryptview.formats.luks1;

import java.io.IOException;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.storage.Storage;

/** Checks every number in a LUKS1 header before anything relies on it. */
final class Luks1Validator {
    private Luks1Validator() {}

    static Luks1Header read(Storage storage, boolean detached) throws IOException {
        require(storage.size() >= Luks1Header.LENGTH, "it is cut short after " + storage.size() + " bytes");
        Luks1Header header = Luks1Header.read(storage);
        requireRange("key-bytes", header.keyLength(), KeyMaterial.LONGEST_KEY);
        require(header.digest().kdf().iterations() > 0, "mk-digest-iter is 0");
        // Empty slots are checked too: adding a key writes to where they point.
        for (int slot = 0; slot < Luks1Header.SLOTS; slot++) {
            checkSlot(header, slot, storage.size());
            checkOverlaps(header, slot, detached);
        }
        return header;
    }

    private static void checkSlot(Luks1Header header, int slot, long storageSize) throws DamagedException {
        String name = "key slot " + slot;
        requireRange(name + ": stripes", header.stripes(slot), KeyMaterial.MOST_STRIPES);
        if (header.state(slot) == Luks1Header.SLOT_ENABLED) {
            require(header.iterations(slot) > 0, name + " has 0 iterations");
            require(
                    header.material(slot).end() <= storageSize,
                    "the key material of " + name + " lies past the end of the container, which may be cut short");
        }
    }

    private static void checkOverlaps(Luks1Header header, int slot, boolean detached) throws DamagedException {
        KeyMaterial material = header.material(slot);
        String overlaps = "the key material of key slot " + slot + " overlaps ";
        require(material.offset() >= Luks1Header.LENGTH, overlaps + "the header");
        boolean dataElsewhere = detached || header.dataOffset() == 0;
        require(dataElsewhere || material.end() <= header.dataOffset(), overlaps + "the payload");
        for (int earlier = 0; earlier < slot; earlier++) {
            require(!material.overlaps(header.material(earlier)), overlaps + "that of key slot " + earlier);
        }
    }

    private static void requireRange(String field, long value, long most) throws DamagedException {
        require(value >= 1 && value <= most, field + " is " + value + ", and must be from 1 to " + most);
    }

    private static void require(boolean condition, String fault) throws DamagedException {
        if (!condition) {
            throw new DamagedException(
                    "damaged LUKS1 header: " + fault, "if you have a header backup, open with --header BACKUP");
        }
    }
}
