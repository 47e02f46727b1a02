package org.cryptview.formats.luks2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.UnsupportedAlgorithmException;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.reencryption.Hotzone;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * What the header says of an unfinished re-encryption, checked.
 *
 * <p>Two segments flagged "backup-…" describe the whole volume as it was and as it will be. Up to three others divide it
 * into the part that is done, the hotzone and the rest. A key slot of the type "reencrypt" holds no key: its area has the
 * hotzone's checksums or journal.
 */
final class ReencryptionMetadata {
    static final String REQUIREMENT = "online-reencrypt-v2";
    static final String PREVIOUS = "backup-previous";
    static final String FINAL = "backup-final";
    static final String HOT = "in-reencryption";
    static final String CHECKSUM = "checksum";

    /** Our own member of the slot. cryptsetup keeps it, and does not heed it. */
    static final String KEEPS_HOLES = "cryptview-keeps-holes";

    /** cryptsetup's limit. */
    private static final long LARGEST_HOTZONE = 1 << 30;

    private static final int LARGEST_BLOCK = 65_536;
    private static final String JOURNAL = "journal";
    private static final String NONE = "none";
    private static final String SEGMENTS = "segments";

    private final Luks2Metadata whole;
    private final int slotNumber;
    private final Node slot;
    private final Node area;
    private final boolean forward;
    private final Side before;
    private final Side after;
    private final long size;
    private long done;
    private long hotLength;

    /**
     * The volume as it was, or as it will be.
     *
     * @param alone the header as it would be if this were its only segment
     */
    record Side(Node segment, Set<Integer> digests, Luks2Metadata alone) {
        boolean isEncrypted() {
            return !digests.isEmpty();
        }

        int sectorSize() {
            return alone.segment().sectorSize();
        }
    }

    /**
     * Reads it, for data in a storage of so many bytes.
     *
     * @throws UnsupportedException if it is of a kind that cannot be read
     */
    ReencryptionMetadata(Luks2Metadata whole, long storageSize) throws ContainerException {
        this.whole = whole;
        checkSupported(whole);
        List<Integer> slots = reencryptionSlots(whole);
        whole.root().require(slots.size() == 1, "keyslots", "must have one of the type 'reencrypt'");
        slotNumber = slots.get(0);
        slot = whole.root().member("keyslots", slotNumber);
        area = slot.object("area");
        area.oneOf("type", List.of(CHECKSUM, JOURNAL, NONE));
        forward = slot.oneOf("direction", List.of("forward", "backward")).equals("forward");
        String mode = slot.oneOf("mode", List.of("reencrypt", "encrypt", "decrypt"));
        before = side(PREVIOUS, !mode.equals("encrypt"));
        after = side(FINAL, !mode.equals("decrypt"));
        after.segment.require(dataOffset() == before.alone.segment().offset(), "offset", "differs from the old one");
        size = readSegments(storageSize);
        checkResilience();
    }

    /** Refuses, by name, the kinds that cannot be read. */
    private static void checkSupported(Luks2Metadata metadata) throws ContainerException {
        String finish = "finish it with 'cryptsetup reencrypt --resume-only'";
        for (int number : reencryptionSlots(metadata)) {
            if (metadata.root()
                    .member("keyslots", number)
                    .object("area")
                    .text("type")
                    .startsWith("datashift")) {
                throw new UnsupportedException(
                        "a re-encryption with a data shift is under way, which is not supported", finish);
            }
        }
        if (metadata.requirements().contains("online-reencrypt")) {
            throw new UnsupportedException(
                    "a re-encryption is under way in its first format, which anyone can forge (CVE-2021-4122)",
                    "if you began it, run 'cryptsetup repair' on it");
        }
        if (!metadata.requirements().equals(List.of(REQUIREMENT))) {
            throw new UnsupportedException(
                    "a re-encryption is under way with an unknown requirement: "
                            + String.join(", ", metadata.requirements()),
                    finish);
        }
    }

    static boolean hasJournalInUse(Luks2Metadata metadata) throws DamagedException {
        return !metadata.segmentsFlagged(HOT).isEmpty()
                && !metadata.root()
                        .numbersWhere(
                                "keyslots",
                                slot -> slot.object("area").text("type").equals(JOURNAL))
                        .isEmpty();
    }

    private static List<Integer> reencryptionSlots(Luks2Metadata metadata) throws DamagedException {
        return metadata.root()
                .numbersWhere("keyslots", node -> node.text("type").equals("reencrypt"));
    }

    private Side side(String flag, boolean encrypted) throws ContainerException {
        List<Integer> numbers = whole.segmentsFlagged(flag);
        whole.root().require(numbers.size() == 1, SEGMENTS, "must have one with the flag " + flag);
        Node node = whole.root().member(SEGMENTS, numbers.get(0));
        node.oneOf("type", List.of(encrypted ? "crypt" : "linear"));
        Side side = new Side(node, whole.digestsOfSegment(numbers.get(0)), whole.withOnlySegment(numbers.get(0)));
        whole.root().require(side.digests.size() == (encrypted ? 1 : 0), "digests", "do not fit the segment " + flag);
        if (encrypted) {
            side.alone.checkSupported();
            side.alone.segment().checkMayBeReencrypted();
        }
        return side;
    }

    /** Returns the size of the volume. */
    private long readSegments(long storageSize) throws DamagedException {
        int count = whole.root().object(SEGMENTS).json().size() - 2;
        whole.root().require(count >= 1 && count <= 3, SEGMENTS, "must have one to three beside the two backups");
        long[] lengths = new long[count];
        long position = 0;
        for (int number = 0; number < count; number++) {
            lengths[number] = lengthOf(number, position, number == count - 1, storageSize);
            position += lengths[number];
        }
        Deque<Integer> ahead = new ArrayDeque<>();
        IntStream.range(0, count).forEach(forward ? ahead::addLast : ahead::addFirst);
        List<Integer> hot = whole.segmentsFlagged(HOT);
        int first = ahead.getFirst();
        if (!hot.contains(first) && isLike(first, after) && (count > 1 || !isLike(first, before))) {
            done = lengths[ahead.removeFirst()];
        }
        if (!ahead.isEmpty() && hot.contains(ahead.getFirst())) {
            hotLength = lengths[ahead.removeFirst()];
        }
        boolean restIsOld = ahead.isEmpty()
                || (ahead.size() == 1 && !hot.contains(ahead.getFirst()) && isLike(ahead.getFirst(), before));
        whole.root().require(restIsOld, SEGMENTS, "do not fit the backups and the direction of the re-encryption");
        return position;
    }

    private long lengthOf(int number, long position, boolean last, long storageSize) throws DamagedException {
        Node node = whole.root().member(SEGMENTS, number);
        Luks2Segment segment = Luks2Segment.of(node);
        node.require(node.flags().stream().allMatch(HOT::equals), "flags", "are not those of a part of the data");
        node.require(segment.offset() == dataOffset() + position, "offset", "does not follow the segment before");
        node.require(
                !node.has("iv_tweak") || segment.ivTweak() == position / Fields.SECTOR,
                "iv_tweak",
                "does not follow the segment before");
        node.require(last || segment.size().isPresent(), "size", "is dynamic, and another segment follows");
        long rest = Math.max(0, storageSize - segment.offset());
        long length = segment.size().orElse(rest - rest % sectorSize());
        node.require(length % sectorSize() == 0, "size", "is not a multiple of " + sectorSize());
        node.require(length > 0 || segment.size().isEmpty(), "size", "is 0");
        return length;
    }

    private boolean isLike(int number, Side side) throws DamagedException {
        Node node = whole.root().member(SEGMENTS, number);
        Luks2Segment segment = Luks2Segment.of(node);
        return node.text("type").equals(side.segment.text("type"))
                && segment.cipher().equals(side.alone.segment().cipher())
                && segment.sectorSize() == side.sectorSize()
                && whole.digestsOfSegment(number).equals(side.digests);
    }

    private void checkResilience() throws ContainerException {
        area.require(hotLength == 0 || !area.text("type").equals(NONE), "type", "is 'none', and there is a hotzone");
        whole.root().require(hotLength <= LARGEST_HOTZONE, SEGMENTS, "have a hotzone above the limit of 1 GiB");
        area.require(savedLength() <= areaRange().length(), "size", "is too small for the hotzone");
    }

    /** The hash of the checksums, if that is the resilience. */
    Optional<Hash> hash() throws ContainerException {
        try {
            return area.text("type").equals(CHECKSUM) ? Optional.of(Hash.named(area.text("hash"))) : Optional.empty();
        } catch (UnsupportedAlgorithmException e) {
            throw new UnsupportedException("the checksums of the re-encryption have an " + e.getMessage());
        }
    }

    /** The bytes that a checksum covers. */
    int blockSize() throws ContainerException {
        if (hash().isEmpty()) {
            return sectorSize();
        }
        int block = (int) area.number("sector_size", sectorSize(), LARGEST_BLOCK);
        area.require(Integer.bitCount(block) == 1, "sector_size", "is not a power of two");
        return block;
    }

    /** The bytes of the area that the hotzone takes. */
    private int savedLength() throws ContainerException {
        return (int)
                (hash().isPresent() ? hotLength / blockSize() * hash().get().length() : hotLength);
    }

    /** With what the slot's area has saved of it. */
    Optional<Hotzone> hotzone(Storage header) throws IOException {
        if (hotLength == 0) {
            return Optional.empty();
        }
        area.require(areaRange().start() + savedLength() <= header.size(), "offset", "and size lie past the end");
        ByteBuffer saved = header.read(areaRange().start(), savedLength());
        return Optional.of(new Hotzone(range(done, hotLength), hash(), blockSize(), saved));
    }

    /** The bytes that the work comes to after it has done {@code passed}. */
    Run range(long passed, long length) {
        return new Run(forward ? passed : size - passed - length, length);
    }

    /** cryptsetup takes the old key's slots away before it marks the work as finished. */
    boolean needsOldKey() {
        return before.isEncrypted() && !(done == size && after.isEncrypted());
    }

    /** Without resilience, a crash leaves no trace of how far the work had come. */
    boolean lacksResilience() throws DamagedException {
        return area.text("type").equals(NONE);
    }

    boolean keepsHoles() {
        return slot.has(KEEPS_HOLES);
    }

    /** The fewest bytes that are whole sectors before and after. */
    int sectorSize() {
        return Math.max(before.sectorSize(), after.sectorSize());
    }

    Run areaRange() throws DamagedException {
        return new Run(area.bytes("offset", 1), area.bytes("size", 1));
    }

    long dataOffset() {
        return after.alone.segment().offset();
    }

    Luks2Metadata whole() {
        return whole;
    }

    Node slot() {
        return slot;
    }

    int slotNumber() {
        return slotNumber;
    }

    Side before() {
        return before;
    }

    Side after() {
        return after;
    }

    long size() {
        return size;
    }

    long done() {
        return done;
    }
}
