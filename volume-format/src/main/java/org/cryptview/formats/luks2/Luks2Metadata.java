package org.cryptview.formats.luks2;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyDigest;
import org.cryptview.formats.luks.KeySlot;

/** The header's JSON, checked. It is kept whole, so that changes preserve all that cryptview does not understand. */
final class Luks2Metadata {
    static final int SLOTS = 32;
    static final int PRIORITY_IGNORE = 0;

    private static final int PRIORITY_NORMAL = 1;
    private static final long LARGEST_SLOTS_AREA = 128 << 20;
    private static final String KEYSLOTS = "keyslots";

    private final Node root;
    private final long areasStart;
    private final long areasEnd;
    private final SortedMap<Integer, Node> slotNodes;
    private final SortedMap<Integer, Node> segments;
    private final int segmentNumber;
    private final Segment segment;

    /** The ends of all slots' areas, by their starts. */
    private final NavigableMap<Long, Long> areas = new TreeMap<>();

    private final Map<Integer, Integer> priorities = new HashMap<>();
    private final Map<Integer, String> tokenTypes = new TreeMap<>();
    private final SortedMap<Integer, KeyDigest> digests = new TreeMap<>();
    private final List<KeySlot> slots = new ArrayList<>();

    Luks2Metadata(Node root, int copySize) throws DamagedException {
        this.root = root;
        Node config = root.object("config");
        config.require(
                config.bytes("json_size", 1) == copySize - HeaderCopy.BINARY, "json_size", "does not match hdr_size");
        long room = config.bytes("keyslots_size", Fields.ALIGNMENT);
        config.require(room <= LARGEST_SLOTS_AREA, "keyslots_size", "is more than the limit of 128 MiB");
        areasStart = 2L * copySize;
        areasEnd = areasStart + room;

        segments = root.numbered("segments", SLOTS);
        root.require(!segments.isEmpty(), "segments", "is empty");
        segmentNumber = segments.firstKey();
        Node segmentNode = requireNonNull(segments.get(segmentNumber));
        segment = Segment.of(segmentNode);
        segmentNode.require(segment.offset() == 0 || segment.offset() >= areasEnd, "offset", "is inside the header");

        slotNodes = root.numbered(KEYSLOTS, SLOTS);
        readSlots(readDigests());
        for (Node token : root.numbered("tokens", SLOTS).values()) {
            for (int slot : slotsNamedBy(token)) {
                tokenTypes.put(slot, token.text("type"));
            }
        }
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
                digests.put(
                        entry.getKey(),
                        new KeyDigest(
                                SlotJson.readPbkdf2(digest),
                                digest.base64("salt", 1, SlotJson.LONGEST_SALT),
                                digest.base64("digest", 16, 64)));
            }
        }
        return bound;
    }

    private void readSlots(Set<Integer> bound) throws DamagedException {
        for (Map.Entry<Integer, Node> entry : slotNodes.entrySet()) {
            Node slot = entry.getValue();
            claim(slot.object("area"));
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

    private void claim(Node area) throws DamagedException {
        long start = area.bytes("offset", 1);
        long end = start + area.bytes("size", 1);
        area.require(
                start >= areasStart && end > start && end <= areasEnd, "offset", "and size leave the key slots' area");
        Map.Entry<Long, Long> before = areas.lowerEntry(end);
        area.require(before == null || before.getValue() <= start, "offset", "and size overlap another slot's");
        areas.put(start, end);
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
        Node config = root.object("config");
        boolean demands =
                config.has("requirements") && config.object("requirements").has("mandatory");
        List<String> required = demands ? config.object("requirements").texts("mandatory") : List.of();
        Node first = requireNonNull(segments.get(segmentNumber));
        if (required.stream().anyMatch(name -> name.contains("reencrypt"))) {
            throw new UnsupportedException(
                    "re-encryption is in progress, which is not supported", "finish it with 'cryptsetup reencrypt'");
        }
        if (first.text("type").startsWith("hw-opal") || required.stream().anyMatch(name -> name.startsWith("opal"))) {
            throw new UnsupportedException("the disk itself encrypts this volume (OPAL), which is not supported");
        }
        if (required.contains("inline-hw-tags")) {
            throw new UnsupportedException("dm-integrity in inline mode is not supported");
        }
        segment.checkIntegrity(first);
        if (!required.isEmpty()) {
            throw new UnsupportedException("the header has an unknown requirement: " + String.join(", ", required));
        }
        if (segments.size() > 1 || !first.text("type").equals("crypt")) {
            throw new UnsupportedException("only a single segment of the type 'crypt' is supported");
        }
        root.require(!digests.isEmpty(), "digests", "has none of the type pbkdf2 for the data");
    }

    Segment segment() {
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
        return tokenTypes;
    }

    long areasEnd() {
        return areasEnd;
    }

    /** The first gap for new key material, at or after {@code from} and before {@code limit}. */
    OptionalLong freeArea(int length, long from, long limit) {
        long room = Fields.roundUp(length, Fields.ALIGNMENT);
        long start = Fields.roundUp(Math.max(from, areasStart), Fields.ALIGNMENT);
        for (Map.Entry<Long, Long> area : areas.entrySet()) {
            if (area.getKey() < start + room) {
                start = Math.max(start, Fields.roundUp(area.getValue(), Fields.ALIGNMENT));
            }
        }
        return start + room <= Math.min(limit, areasEnd) ? OptionalLong.of(start) : OptionalLong.empty();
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

    /** The JSON without a slot. A token that had it stays, as under cryptsetup. */
    JsonObject without(int slot) {
        JsonObject json = root.json().deepCopy();
        JsonPrimitive name = new JsonPrimitive(String.valueOf(slot));
        json.getAsJsonObject(KEYSLOTS).remove(name.getAsString());
        for (String section : List.of("digests", "tokens")) {
            for (JsonElement item : json.getAsJsonObject(section).asMap().values()) {
                item.getAsJsonObject().getAsJsonArray(KEYSLOTS).asList().removeIf(name::equals);
            }
        }
        return json;
    }
}
