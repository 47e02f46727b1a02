package org.cryptview.formats.luks2;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.cryptview.container.Token;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.KeySlot;
import org.cryptview.storage.Run;

/** The header's JSON, checked. It is kept whole, so that changes preserve all that cryptview does not understand. */
final class Luks2Metadata {
    static final int SLOTS = 32;
    static final int PRIORITY_IGNORE = 0;

    private static final int PRIORITY_NORMAL = 1;
    static final long LARGEST_SLOTS_AREA = 128 << 20;
    private static final String KEYSLOTS = "keyslots";

    private static final String SEGMENTS = "segments";
    private static final String DIGESTS = "digests";

    private final Node root;
    private final int copySize;
    private final List<String> requirements;

    private final SortedMap<Integer, Node> slotNodes;
    private final SortedMap<Integer, Node> segments;
    private final int segmentNumber;
    private final Luks2Segment segment;

    private final SlotAreas areas;

    private final Map<Integer, Integer> priorities = new HashMap<>();
    private final List<Token> tokens = new ArrayList<>();
    private final SortedMap<Integer, KeyDigest> digests = new TreeMap<>();
    private final List<KeySlot> slots = new ArrayList<>();

    Luks2Metadata(Node root, int copySize) throws DamagedException {
        this.root = root;
        this.copySize = copySize;
        Node config = root.object("config");
        config.require(
                config.bytes("json_size", 1) == copySize - HeaderCopy.BINARY, "json_size", "does not match hdr_size");
        long room = config.bytes("keyslots_size", Fields.ALIGNMENT);
        config.require(room <= LARGEST_SLOTS_AREA, "keyslots_size", "is more than the limit of 128 MiB");
        areas = new SlotAreas(new Run(2L * copySize, room));
        boolean demands =
                config.has("requirements") && config.object("requirements").has("mandatory");
        requirements = demands ? config.object("requirements").texts("mandatory") : List.of();

        segments = root.numbered("segments", SLOTS);
        root.require(!segments.isEmpty(), "segments", "is empty");
        segmentNumber = isReencrypting()
                ? segmentsFlagged(ReencryptionMetadata.FINAL).stream()
                        .findFirst()
                        .orElse(segments.firstKey())
                : segments.firstKey();
        Node segmentNode = requireNonNull(segments.get(segmentNumber));
        segment = Luks2Segment.of(segmentNode);
        segmentNode.require(segment.offset() == 0 || segment.offset() >= areasEnd(), "offset", "is inside the header");

        slotNodes = root.numbered(KEYSLOTS, SLOTS);
        readSlots(readDigests());
        for (Map.Entry<Integer, Node> token : root.numbered("tokens", SLOTS).entrySet()) {
            List<Integer> named = slotsNamedBy(token.getValue());
            if (!named.isEmpty()) {
                tokens.add(new Token(token.getKey(), token.getValue().text("type"), named));
            }
        }
    }

    /** That of a new header, whose room for slots ends at {@code end}. */
    static Luks2Metadata withoutSlots(Luks2Segment segment, KeyDigest digest, int copySize, long end)
            throws DamagedException {
        JsonObject digestJson = Json.object(KEYSLOTS, Json.list(), SEGMENTS, Json.list("0"));
        digestJson.asMap().putAll(SlotJson.write(digest).asMap());
        JsonObject json = Json.object(
                KEYSLOTS,
                Json.object(),
                "tokens",
                Json.object(),
                SEGMENTS,
                Json.object("0", segment.toJson()),
                DIGESTS,
                Json.object("0", digestJson),
                "config",
                Json.object(
                        "json_size", String.valueOf(copySize - HeaderCopy.BINARY),
                        "keyslots_size", String.valueOf(end - 2L * copySize)));
        return new Luks2Metadata(new Node("", json), copySize);
    }

    Luks2Metadata changedTo(JsonObject json) throws DamagedException {
        return new Luks2Metadata(new Node("", json.deepCopy()), copySize);
    }

    /** Returns the slots that hold the data's key. The others are unbound: they hold some other key. */
    private Set<Integer> readDigests() throws DamagedException {
        Set<Integer> bound = new HashSet<>();
        for (Map.Entry<Integer, Node> entry : root.numbered("digests", SLOTS).entrySet()) {
            Node digest = entry.getValue();
            List<Integer> named = slotsNamedBy(digest);
            if (digest.texts("segments").contains(String.valueOf(segmentNumber))
                    && digest.text("type").equals("pbkdf2")) {
                bound.addAll(named);
                digests.put(entry.getKey(), SlotJson.readDigest(digest));
            }
        }
        return bound;
    }

    private void readSlots(Set<Integer> bound) throws DamagedException {
        for (Map.Entry<Integer, Node> entry : slotNodes.entrySet()) {
            Node slot = entry.getValue();
            areas.claim(slot.object("area"));
            priorities.put(
                    entry.getKey(), slot.has("priority") ? (int) slot.number("priority", 0, 2) : PRIORITY_NORMAL);
            if (slot.text("type").equals("luks2") && bound.contains(entry.getKey())) {
                slots.add(SlotJson.read(entry.getKey(), slot));
                slot.require(
                        slots.get(slots.size() - 1).material().keyLength() == keyLength(),
                        "key_size",
                        "differs from that of the other slots");
            }
        }
        slots.sort(Comparator.comparingInt(slot -> -priority(slot.number())));
    }

    private List<Integer> slotsNamedBy(Node node) throws DamagedException {
        List<Integer> numbers = new ArrayList<>();
        for (String name : node.texts(KEYSLOTS)) {
            node.require(root.object(KEYSLOTS).has(name), KEYSLOTS, "names a slot that does not exist");
            numbers.add(Integer.valueOf(name));
        }
        return numbers;
    }

    /** Refuses, by name, what would make the data read wrongly. */
    void checkSupported() throws ContainerException {
        Node first = requireNonNull(segments.get(segmentNumber));
        if (isReencrypting()) {
            throw new UnsupportedException(
                    "a re-encryption is in progress, and the keys cannot change until it is finished",
                    "finish it with: cryptview reencrypt CONTAINER");
        }
        if (first.text("type").startsWith("hw-opal")
                || requirements.stream().anyMatch(name -> name.startsWith("opal"))) {
            throw new UnsupportedException("the disk itself encrypts this volume (OPAL), which is not supported");
        }
        if (requirements.contains("inline-hw-tags")) {
            throw new UnsupportedException("dm-integrity in inline mode is not supported");
        }
        segment.checkIntegrity(first);
        if (!requirements.isEmpty()) {
            throw new UnsupportedException("the header has an unknown requirement: " + String.join(", ", requirements));
        }
        if (segments.size() == 1 && first.text("type").equals("linear")) {
            throw new UnsupportedException(
                    "the header says that the data is decrypted: it lies in the clear from byte " + segment.offset());
        }
        if (segments.size() > 1 || !first.text("type").equals("crypt")) {
            throw new UnsupportedException("only a single segment of the type 'crypt' is supported");
        }
        root.require(!digests.isEmpty(), "digests", "has none of the type pbkdf2 for the data");
    }

    Node root() {
        return root;
    }

    List<String> requirements() {
        return requirements;
    }

    boolean isReencrypting() {
        return requirements.stream().anyMatch(name -> name.contains("reencrypt"));
    }

    List<Integer> segmentsFlagged(String flag) throws DamagedException {
        return root.numbersWhere(SEGMENTS, node -> node.flags().contains(flag));
    }

    /** As it would be with one segment alone, and no re-encryption. The slots of any other key are unbound in it. */
    Luks2Metadata withOnlySegment(int number) throws DamagedException {
        JsonObject json = root.json().deepCopy();
        JsonObject only = Json.member(json, SEGMENTS, number);
        only.remove("flags");
        json.add(SEGMENTS, Json.object("0", only));
        json.getAsJsonObject("config").remove("requirements");
        for (int digest : root.numbered(DIGESTS, SLOTS).keySet()) {
            Json.member(json, DIGESTS, digest)
                    .add(SEGMENTS, digestsOfSegment(number).contains(digest) ? Json.list("0") : Json.list());
        }
        return changedTo(json);
    }

    Set<Integer> digestsOfSegment(int number) throws DamagedException {
        return Set.copyOf(
                root.numbersWhere(DIGESTS, node -> node.texts(SEGMENTS).contains(String.valueOf(number))));
    }

    /** The data as it is, or during a re-encryption as it will be. */
    Luks2Segment segment() {
        return segment;
    }

    List<KeyDigest> digests() {
        return List.copyOf(digests.values());
    }

    /** Those that hold the data's key, the highest priority first. */
    List<KeySlot> slots() {
        return List.copyOf(slots);
    }

    /** Only the slots tell it, so it is 0 without any. */
    int keyLength() {
        return slots.isEmpty() ? 0 : slots.get(0).material().keyLength();
    }

    boolean isTaken(int slot) {
        return slotNodes.containsKey(slot);
    }

    int priority(int slot) {
        return priorities.getOrDefault(slot, PRIORITY_NORMAL);
    }

    /** The type of the token that each slot belongs to, for those that do. */
    Map<Integer, String> tokenTypes() {
        Map<Integer, String> types = new TreeMap<>();
        tokens.forEach(token -> token.slots().forEach(slot -> types.put(slot, token.type())));
        return types;
    }

    /** Those that have a slot. */
    List<Token> tokens() {
        return List.copyOf(tokens);
    }

    SlotAreas areas() {
        return areas;
    }

    long areasEnd() {
        return areas.end();
    }

    /** The JSON with a new slot, or with new key material for one that keeps its priority and its tokens. */
    JsonObject with(KeySlot slot) {
        JsonObject json = root.json().deepCopy();
        String name = String.valueOf(slot.number());
        if (!isTaken(slot.number())) {
            json.getAsJsonObject(KEYSLOTS).add(name, new JsonObject());
            json.getAsJsonObject("digests")
                    .getAsJsonObject(digests.firstKey().toString())
                    .getAsJsonArray(KEYSLOTS)
                    .add(name);
        }
        json.getAsJsonObject(KEYSLOTS)
                .getAsJsonObject(name)
                .asMap()
                .putAll(SlotJson.write(slot).asMap());
        return json;
    }

    JsonObject without(int slot) {
        JsonObject json = root.json().deepCopy();
        SlotJson.remove(json, slot);
        return json;
    }
}
