package org.cryptview.fs.btrfs;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.UnreadableFileException;
import org.cryptview.storage.Run;

/** Where on this device the logical addresses lie. It is filled before any other thread sees it. */
final class ChunkMap {
    /** Enough for 250 TiB. */
    private static final int MOST_CHUNKS = 250_000;

    /* The fields of struct btrfs_chunk, and of each struct btrfs_stripe after it. */
    private static final int STRIPE_LEN = 16;
    private static final int TYPE = 24;
    private static final int NUM_STRIPES = 44;
    private static final int SUB_STRIPES = 46;
    private static final int STRIPES = 48;
    private static final int STRIPE = 32;
    private static final int STRIPE_OFFSET = 8;
    private static final int STRIPE_UUID = 16;
    private static final int MOST_STRIPES = 256;

    private static final long RAID0 = 0x8;
    private static final long RAID10 = 0x40;
    private static final long RAID5_OR_6 = 0x180;

    /** Data, system and metadata, and the profiles up to RAID1C4. */
    private static final long KNOWN_TYPES = 0x7ff;

    private final BtrfsSuperblock superblock;
    private final long deviceSize;
    private final NavigableMap<Long, Chunk> chunks = new TreeMap<>();

    /** One on another device has no offset. */
    private record Stripe(long device, OptionalLong offset) {}

    /** Its bytes go round the groups of so many copies, in pieces of the stripe's length. */
    private record Chunk(long length, long stripeLength, int copies, boolean hasParity, List<Stripe> stripes) {}

    ChunkMap(BtrfsSuperblock superblock, long deviceSize) throws IOException {
        this.superblock = superblock;
        this.deviceSize = deviceSize;
        DiskFields array = superblock.systemChunks();
        for (int at = 0;
                at < array.length();
                at += ItemKey.LENGTH + STRIPES + STRIPE * array.u16(at + ItemKey.LENGTH + NUM_STRIPES)) {
            ItemKey key = ItemKey.at(array, at);
            array.require(key.type() == ItemKey.CHUNK_ITEM, "has something else among its system chunks");
            add(key.offset(), array.from(at + ItemKey.LENGTH));
        }
    }

    /** The chunk tree has the system chunks again. */
    void add(long start, DiskFields item) throws IOException {
        long length = item.i64(0);
        long type = item.i64(TYPE);
        List<Stripe> stripes = stripesIn(item);
        int copies = (type & RAID0) != 0 ? 1 : (type & RAID10) != 0 ? item.u16(SUB_STRIPES) : stripes.size();
        long stripeLength = copies == stripes.size() ? length : item.i64(STRIPE_LEN);
        item.require((type & ~KNOWN_TYPES) == 0, "has a chunk of an unknown type");
        item.require(
                start >= 0 && length > 0 && start + length > 0 && stripeLength > 0,
                "has a chunk of an impossible length");
        item.require(
                (start | length | stripeLength) % superblock.sectorSize() == 0,
                "has a chunk that is not whole sectors");
        item.require(copies > 0 && stripes.size() % copies == 0, "has a chunk with an impossible count of copies");
        Map.Entry<Long, Chunk> before = chunks.lowerEntry(start + length);
        item.require(
                before == null
                        || before.getKey() == start
                        || before.getKey() + before.getValue().length() <= start,
                "has chunks that overlap");
        if (chunks.size() == MOST_CHUNKS) {
            throw new UnsupportedException("the file system has more than " + MOST_CHUNKS + " chunks");
        }
        chunks.put(start, new Chunk(length, stripeLength, copies, (type & RAID5_OR_6) != 0, stripes));
    }

    /** The copies that this device has of the bytes from an address on, of which there is at least one. All are as long, and may be shorter than was asked. */
    List<Run> copiesOf(long address, long length) throws IOException {
        Map.Entry<Long, Chunk> found = chunks.floorEntry(address);
        if (found == null || address - found.getKey() >= found.getValue().length()) {
            throw new CorruptionException("no chunk has the address " + Long.toUnsignedString(address));
        }
        Chunk chunk = found.getValue();
        long offset = address - found.getKey();
        long piece = offset / chunk.stripeLength();
        int groups = chunk.stripes().size() / chunk.copies();
        int first = (int) (piece % groups) * chunk.copies();
        long inStripe = piece / groups * chunk.stripeLength() + offset % chunk.stripeLength();
        long available = Math.min(
                length, Math.min(chunk.length() - offset, chunk.stripeLength() - offset % chunk.stripeLength()));
        List<Stripe> group = chunk.stripes().subList(first, first + chunk.copies());
        List<Run> copies = new ArrayList<>(group.size());
        for (Stripe stripe : chunk.hasParity() ? List.<Stripe>of() : group) {
            if (stripe.offset().isPresent() && stripe.offset().getAsLong() <= deviceSize - available - inStripe) {
                copies.add(new Run(stripe.offset().getAsLong() + inStripe, available));
            }
        }
        if (copies.isEmpty()) {
            throw whyNoCopy(chunk, group);
        }
        return copies;
    }

    private static IOException whyNoCopy(Chunk chunk, List<Stripe> group) {
        String others = group.stream()
                .filter(stripe -> stripe.offset().isEmpty())
                .map(stripe -> Long.toUnsignedString(stripe.device()))
                .distinct()
                .collect(joining(", "));
        if (chunk.hasParity()) {
            return new UnreadableFileException(
                    "it lies in RAID5 or RAID6, which needs the file system's other devices: " + others);
        }
        return others.isEmpty()
                ? new CorruptionException("it goes on past the end of its volume")
                : new UnreadableFileException("it lies on another of the file system's devices, with the ID " + others);
    }

    /** A seed device can have the same ID as one that was added to it. */
    private List<Stripe> stripesIn(DiskFields item) throws CorruptionException {
        int count = item.u16(NUM_STRIPES);
        item.require(count > 0 && count <= MOST_STRIPES, "has a chunk with an impossible count of stripes");
        List<Stripe> stripes = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            DiskFields stripe = item.slice(STRIPES + i * STRIPE, STRIPE);
            boolean isHere = stripe.i64(0) == superblock.deviceId()
                    && stripe.from(STRIPE_UUID).view().equals(superblock.deviceUuid());
            stripe.require(stripe.i64(STRIPE_OFFSET) >= 0, "has a chunk outside its device");
            stripes.add(new Stripe(
                    stripe.i64(0), isHere ? OptionalLong.of(stripe.i64(STRIPE_OFFSET)) : OptionalLong.empty()));
        }
        return List.copyOf(stripes);
    }
}
