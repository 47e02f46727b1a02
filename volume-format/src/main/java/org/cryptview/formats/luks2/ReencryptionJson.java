package org.cryptview.formats.luks2;

import com.google.gson.JsonObject;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.cryptview.container.KeyStretcher;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.reencryption.ZoneBuffer;
import org.cryptview.storage.Run;

/** Writes the header's JSON for each stage of a re-encryption, as cryptsetup would have it. */
final class ReencryptionJson {
    private static final String SEGMENTS = "segments";
    private static final String DIGESTS = "digests";

    private final ReencryptionMetadata metadata;

    /** Whether the volume takes all of its storage, however that grows. */
    private final boolean dynamic;

    private record Part(Run range, ReencryptionMetadata.Side side, boolean hot) {}

    ReencryptionJson(ReencryptionMetadata metadata, long storageSize) {
        this.metadata = metadata;
        this.dynamic = metadata.after().alone().segment().size().isEmpty()
                && storageSize - metadata.dataOffset() - metadata.size() < metadata.sectorSize();
    }

    /** With so many bytes done, and perhaps a hotzone after them. */
    JsonObject at(long done, long hotLength) {
        JsonObject json = metadata.whole().root().json().deepCopy();
        json.add(SEGMENTS, new JsonObject());
        json.getAsJsonObject(DIGESTS)
                .asMap()
                .values()
                .forEach(digest -> digest.getAsJsonObject().add(SEGMENTS, Json.list()));
        long passed = done + hotLength;
        Stream.of(
                        new Part(metadata.range(0, done), metadata.after(), false),
                        new Part(metadata.range(done, hotLength), metadata.after(), true),
                        new Part(metadata.range(passed, metadata.size() - passed), metadata.before(), false))
                .filter(part -> part.range.length() > 0)
                .sorted(Comparator.comparingLong(part -> part.range.start()))
                .forEach(part -> add(json, part));
        for (ReencryptionMetadata.Side backup : List.of(metadata.before(), metadata.after())) {
            add(json, backup.segment().json().deepCopy(), backup.digests());
        }
        return json;
    }

    private void add(JsonObject json, Part part) {
        JsonObject segment = part.side.segment().json().deepCopy();
        boolean open = dynamic && !part.hot && part.range.end() == metadata.size();
        segment.addProperty("offset", String.valueOf(metadata.dataOffset() + part.range.start()));
        segment.addProperty("size", open ? Luks2Segment.DYNAMIC : String.valueOf(part.range.length()));
        segment.remove("flags");
        Set<Integer> digests = new TreeSet<>(part.side.digests());
        if (part.side.isEncrypted()) {
            segment.addProperty("iv_tweak", String.valueOf(part.range.start() / Fields.SECTOR));
        }
        if (part.hot) {
            segment.add("flags", Json.list(ReencryptionMetadata.HOT));
            digests.addAll(part.side.isEncrypted() ? metadata.before().digests() : Set.of());
        }
        add(json, segment, digests);
    }

    /** Gives a segment the next number, and names it in the digests of its keys. */
    static void add(JsonObject json, JsonObject segment, Set<Integer> digests) {
        String name = String.valueOf(json.getAsJsonObject(SEGMENTS).size());
        json.getAsJsonObject(SEGMENTS).add(name, segment);
        for (int digest : digests) {
            Json.member(json, DIGESTS, digest).getAsJsonArray(SEGMENTS).add(name);
        }
    }

    /** An ordinary header again, without the old key. */
    JsonObject finished() throws ContainerException {
        JsonObject json = metadata.after().alone().root().json().deepCopy();
        if (!dynamic) {
            Json.member(json, SEGMENTS, 0).addProperty("size", String.valueOf(metadata.size()));
        }
        Set<Integer> obsolete = new TreeSet<>(metadata.before().digests());
        obsolete.removeAll(metadata.after().digests());
        obsolete.add(new ReencryptionDigest(metadata).number());
        for (int digest : obsolete) {
            for (String slot : metadata.whole().root().member(DIGESTS, digest).texts("keyslots")) {
                SlotJson.remove(json, Integer.parseInt(slot));
            }
            json.getAsJsonObject(DIGESTS).remove(String.valueOf(digest));
        }
        return json;
    }

    /** Has the slot promise checksums of our kind. Its digest must then be made anew. */
    static void setResilience(JsonObject slot, int blockSize, boolean keepsHoles) {
        JsonObject area = slot.getAsJsonObject("area");
        area.addProperty("type", ReencryptionMetadata.CHECKSUM);
        area.addProperty("hash", ZoneBuffer.CHECKSUM_HASH.toString());
        area.addProperty("sector_size", blockSize);
        if (keepsHoles) {
            slot.addProperty(ReencryptionMetadata.KEEPS_HOLES, true);
        }
    }

    /** The same JSON, with the digest that fits its record of the re-encryption. It keeps its cost. */
    static JsonObject signed(ReencryptionMetadata metadata, Secret keys, KeyStretcher stretcher)
            throws ContainerException {
        ReencryptionDigest digest = new ReencryptionDigest(metadata);
        JsonObject json = metadata.whole().root().json().deepCopy();
        try (Secret input = digest.input(keys)) {
            Json.member(json, DIGESTS, digest.number())
                    .asMap()
                    .putAll(SlotJson.write(KeyDigest.of(input, digest.stored().kdf(), stretcher))
                            .asMap());
        }
        return json;
    }
}
