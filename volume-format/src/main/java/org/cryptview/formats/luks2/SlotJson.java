package org.cryptview.formats.luks2;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.List;
import org.cryptview.container.Kdf;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.formats.luks.KeySlot;

/** A key slot of the type "luks2", and the digest of its key, from JSON and to it. */
final class SlotJson {
    static final long LARGEST_COUNT = 0xffff_ffffL;
    static final int LONGEST_SALT = 1024;

    private static final String PBKDF2 = "pbkdf2";

    private SlotJson() {}

    static KeySlot read(int number, Node slot) throws DamagedException {
        Node area = slot.object("area");
        Node splitter = slot.object("af");
        Node kdf = slot.object("kdf");
        area.require(area.text("type").equals("raw"), "type", "is not 'raw'");
        splitter.require(splitter.text("type").equals("luks1"), "type", "is not 'luks1'");
        KeyMaterial material = new KeyMaterial(
                area.bytes("offset", Fields.SECTOR),
                area.text("encryption"),
                (int) area.number("key_size", 4, KeyMaterial.LONGEST_KEY),
                (int) slot.number("key_size", 1, KeyMaterial.LONGEST_KEY),
                (int) splitter.number("stripes", 1, KeyMaterial.MOST_STRIPES),
                splitter.text("hash"));
        area.require(material.length() <= area.bytes("size", 1), "size", "is too small for the key's stripes");
        return new KeySlot(number, readKdf(kdf), kdf.base64("salt", 8, LONGEST_SALT), material);
    }

    private static Kdf readKdf(Node kdf) throws DamagedException {
        String name = kdf.text("type");
        if (name.equals(PBKDF2)) {
            return readPbkdf2(kdf);
        }
        return name.startsWith("argon2")
                ? new Kdf.MemoryHard(
                        name,
                        kdf.number("time", 1, LARGEST_COUNT),
                        kdf.number("memory", 1, LARGEST_COUNT),
                        kdf.number("cpus", 1, LARGEST_COUNT))
                : new Kdf.MemoryHard(name, 0, 0, 0);
    }

    static KeyDigest readDigest(Node digest) throws DamagedException {
        return new KeyDigest(
                readPbkdf2(digest), digest.base64("salt", 1, LONGEST_SALT), digest.base64("digest", 16, 64));
    }

    /** Takes a slot out of the whole JSON. A token that had it stays, as under cryptsetup. */
    static void remove(JsonObject root, int slot) {
        JsonPrimitive name = new JsonPrimitive(String.valueOf(slot));
        root.getAsJsonObject("keyslots").remove(name.getAsString());
        for (String section : List.of("digests", "tokens")) {
            for (JsonElement item : root.getAsJsonObject(section).asMap().values()) {
                item.getAsJsonObject().getAsJsonArray("keyslots").asList().removeIf(name::equals);
            }
        }
    }

    /** Without the slots and the segments that it is for. */
    static JsonObject write(KeyDigest digest) {
        JsonObject json = Json.object("digest", digest.value());
        json.asMap().putAll(write(digest.kdf(), digest.salt()).asMap());
        return json;
    }

    private static Kdf.Pbkdf2 readPbkdf2(Node node) throws DamagedException {
        return new Kdf.Pbkdf2(node.text("hash"), node.number("iterations", 1, LARGEST_COUNT));
    }

    static JsonObject write(KeySlot slot) {
        KeyMaterial material = slot.material();
        return Json.object(
                "type", "luks2",
                "key_size", material.keyLength(),
                "af", Json.object("type", "luks1", "stripes", material.stripes(), "hash", material.hash()),
                "area",
                        Json.object(
                                "type", "raw",
                                "offset", String.valueOf(material.offset()),
                                "size", String.valueOf(Fields.roundUp(material.length(), Fields.ALIGNMENT)),
                                "encryption", material.cipher(),
                                "key_size", material.cipherKeyLength()),
                "kdf", write(slot.kdf(), slot.salt()));
    }

    private static JsonObject write(Kdf kdf, byte[] salt) {
        if (kdf instanceof Kdf.MemoryHard hard) {
            return Json.object(
                    "type",
                    hard.name(),
                    "time",
                    hard.passes(),
                    "memory",
                    hard.memoryKiB(),
                    "cpus",
                    hard.lanes(),
                    "salt",
                    salt);
        }
        Kdf.Pbkdf2 pbkdf2 = (Kdf.Pbkdf2) kdf;
        return Json.object("type", PBKDF2, "hash", pbkdf2.hash(), "iterations", pbkdf2.iterations(), "salt", salt);
    }
}
