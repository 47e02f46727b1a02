package org.cryptview.formats.luks2;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.cryptview.container.Kdf;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.ReencryptionOptions;
import org.cryptview.container.Token;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.formats.luks.KeySlot;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * Turns an ordinary header into that of a re-encryption with nothing done, in one step.
 *
 * <p>The new key's slots take the numbers of the old key's, which move to free ones. So whichever program finishes the work,
 * each passphrase ends with the number, the priority and the tokens that it had.
 */
final class ReencryptionStart {
    /** What two more segments and their places in the digests can add to the JSON. */
    private static final int JSON_GROWTH = 640;

    private static final String KEYSLOTS = "keyslots";
    private static final String DIGESTS = "digests";

    private final Storage header;
    private final Luks2Header current;
    private final Luks2Metadata old;
    private final long storageSize;
    private final ReencryptionOptions options;
    private final Luks2Segment target;
    private final int keyLength;

    /** Makes the slot of the new key that stands in for one of the old key. */
    @FunctionalInterface
    private interface SlotMaker {
        KeySlot make(KeySlot replaced, KeyMaterial material) throws IOException;
    }

    ReencryptionStart(Storage header, Luks2Header current, long storageSize, ReencryptionOptions options)
            throws UnsupportedException {
        this.header = header;
        this.current = current;
        this.old = current.metadata();
        this.storageSize = storageSize;
        this.options = options;
        Luks2Segment present = old.segment();
        present.checkMayBeReencrypted();
        int sectorSize = options.sectorSize().orElse(present.sectorSize());
        Luks2Segment.checkSectorSize(sectorSize);
        String cipher = options.cipher().map(CipherSpec::canonical).orElse(present.cipher());
        keyLength = options.keyLength()
                .orElse(options.cipher().map(CipherSpec::defaultKeyLength).orElse(old.keyLength()));
        target = new Luks2Segment(present.offset(), present.size(), 0, cipher, sectorSize, Optional.empty());
        target.checkMayBeReencrypted();
        target.scheme(keyLength);
        long rest = storageSize - present.offset();
        long size = present.size().orElse(rest - rest % present.sectorSize());
        if (size % sectorSize != 0) {
            throw new UnsupportedException(
                    "the volume's " + size + " bytes are no whole number of sectors of " + sectorSize + " bytes");
        }
    }

    /** Builds the header without keys, to see that all of it has room. */
    void check(Set<Integer> kept) throws IOException {

        KeyDigest standIn = old.digests().get(0);
        JsonObject json = build(
                kept,
                standIn,
                (replaced, material) -> new KeySlot(replaced.number(), replaced.kdf(), replaced.salt(), material));
        int length = json.toString().getBytes(UTF_8).length + JSON_GROWTH;
        if (length >= current.copy().size() - HeaderCopy.BINARY) {
            throw noRoom("its JSON area has no room for two of each key slot");
        }
        current.checkMayBeRewritten();
    }

    /** Returns the old key, followed by the new one. */
    Secret begin(Secret oldKey, Map<Integer, Secret> passphrases) throws IOException {
        check(passphrases.keySet());
        KeyStretcher stretcher = options.stretcher();
        try (Secret newKey = Secret.adopt(Fields.random(keyLength));
                Secret keys = ReencryptingContainer.joined(oldKey, newKey)) {
            KeyDigest digest = KeyDigest.of(newKey, digestKdf(), stretcher);
            JsonObject json = build(passphrases.keySet(), digest, (replaced, material) -> {
                Kdf kdf = options.kdf().isPresent()
                        ? options.kdf().get().forSlot(hashFor(replaced), material.cipherKeyLength())
                        : replaced.kdf();
                Secret passphrase = requireNonNull(passphrases.get(replaced.number()));
                return KeySlot.store(header, replaced.number(), kdf, material, newKey, passphrase, stretcher);
            });
            ReencryptionMetadata unsigned = new ReencryptionMetadata(old.changedTo(json), storageSize);
            current.commit(header, ReencryptionJson.signed(unsigned, keys, stretcher));
            for (KeySlot dropped : old.slots()) {
                if (!passphrases.containsKey(dropped.number())) {
                    dropped.material().destroy(header);
                }
            }
            return keys.copy();
        }
    }

    private Kdf.Pbkdf2 digestKdf() {
        Kdf.Pbkdf2 present = old.digests().get(0).kdf();
        return options.kdf()
                .map(request -> request.forDigest(request.hashOr(Hash.named(present.hash()))))
                .orElse(present);
    }

    private Hash hashFor(KeySlot replaced) {
        Hash present = Hash.named(replaced.material().hash());
        return options.kdf().map(request -> request.hashOr(present)).orElse(present);
    }

    private JsonObject build(Set<Integer> kept, KeyDigest digest, SlotMaker maker) throws IOException {
        JsonObject json = old.root().json().deepCopy();
        Set<Integer> oldDigests = old.digestsOfSegment(0);
        if (oldDigests.size() != 1) {
            throw new UnsupportedException("a header with several digests of its volume key cannot be re-encrypted");
        }
        int newDigest = addDigest(json, digest);
        for (KeySlot slot : old.slots()) {
            if (kept.contains(slot.number())) {
                replace(json, slot, oldDigests.iterator().next(), newDigest, maker);
            }
        }
        addReencryptionSlot(json, addDigest(json, digest));
        List<Integer> dropped = old.slots().stream()
                .map(KeySlot::number)
                .filter(slot -> !kept.contains(slot))
                .toList();
        dropped.forEach(slot -> SlotJson.remove(json, slot));
        for (Token token : old.tokens()) {
            if (dropped.containsAll(token.slots())) {
                json.getAsJsonObject("tokens").remove(String.valueOf(token.id()));
            }
        }
        ReencryptionJson.add(json, flagged(old.segment(), ReencryptionMetadata.PREVIOUS), oldDigests);
        ReencryptionJson.add(json, flagged(target, ReencryptionMetadata.FINAL), Set.of(newDigest));
        json.getAsJsonObject("config")
                .add("requirements", Json.object("mandatory", Json.list(ReencryptionMetadata.REQUIREMENT)));
        return json;
    }

    private void replace(JsonObject json, KeySlot slot, int oldDigest, int newDigest, SlotMaker maker)
            throws IOException {
        long offset = old.changedTo(json)
                .areas()
                .free(keyLength * KeyMaterial.USUAL_STRIPES, 0, header.size())
                .orElseThrow(() -> noRoom("it has no room for a second copy of each key"));
        String name = String.valueOf(slot.number());
        String moved = String.valueOf(freeNumber(json, KEYSLOTS));
        JsonObject entry = Json.member(json, KEYSLOTS, slot.number());
        json.getAsJsonObject(KEYSLOTS).add(moved, entry.deepCopy());
        entry.asMap()
                .putAll(SlotJson.write(maker.make(slot, target.newMaterial(offset, keyLength, hashFor(slot))))
                        .asMap());
        JsonArray ofOldKey = Json.member(json, DIGESTS, oldDigest).getAsJsonArray(KEYSLOTS);
        ofOldKey.remove(new JsonPrimitive(name));
        ofOldKey.add(moved);
        Json.member(json, DIGESTS, newDigest).getAsJsonArray(KEYSLOTS).add(name);
        for (Token token : old.tokens()) {
            if (token.slots().contains(slot.number())) {
                Json.member(json, "tokens", token.id()).getAsJsonArray(KEYSLOTS).add(moved);
            }
        }
    }

    private void addReencryptionSlot(JsonObject json, int digest) throws ContainerException {
        Run gap = old.changedTo(json).areas().gaps(header.size()).stream()
                .max(Comparator.comparingLong(Run::length))
                .orElseThrow(() -> noRoom("it has no room for the checksums beside the keys"));
        JsonObject slot = Json.object(
                "type",
                "reencrypt",
                "key_size",
                1,
                "mode",
                "reencrypt",
                "direction",
                "forward",
                "priority",
                Luks2Metadata.PRIORITY_IGNORE,
                "area",
                Json.object("offset", String.valueOf(gap.start()), "size", String.valueOf(gap.length())));
        ReencryptionJson.setResilience(
                slot, Math.max(old.segment().sectorSize(), target.sectorSize()), options.keepsHoles());
        String name = String.valueOf(freeNumber(json, KEYSLOTS));
        json.getAsJsonObject(KEYSLOTS).add(name, slot);
        Json.member(json, DIGESTS, digest).getAsJsonArray(KEYSLOTS).add(name);
    }

    private static int addDigest(JsonObject json, KeyDigest digest) throws UnsupportedException {
        int number = freeNumber(json, DIGESTS);
        JsonObject entry = Json.object(KEYSLOTS, Json.list(), "segments", Json.list());
        entry.asMap().putAll(SlotJson.write(digest).asMap());
        json.getAsJsonObject(DIGESTS).add(String.valueOf(number), entry);
        return number;
    }

    /** cryptsetup has 32 slots, but only 8 digests. */
    private static int freeNumber(JsonObject json, String section) throws UnsupportedException {
        return IntStream.range(0, section.equals(DIGESTS) ? 8 : Luks2Metadata.SLOTS)
                .filter(number -> !json.getAsJsonObject(section).has(String.valueOf(number)))
                .findFirst()
                .orElseThrow(() -> noRoom("it has too few free " + section));
    }

    private static JsonObject flagged(Luks2Segment segment, String flag) {
        JsonObject json = segment.toJson();
        json.add("flags", Json.list(flag));
        return json;
    }

    private static UnsupportedException noRoom(String why) {
        return new UnsupportedException(
                "the header is too full for a re-encryption: " + why,
                "keep only one slot with --key-slot, or first make room with 'cryptview key remove'");
    }
}
