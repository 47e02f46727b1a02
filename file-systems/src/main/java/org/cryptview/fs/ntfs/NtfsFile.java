package org.cryptview.fs.ntfs;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.UnreadableFileException;
import org.jspecify.annotations.Nullable;

/** A file or a directory, with the attributes of all its records. Any number of threads can use one. */
final class NtfsFile {
    /* Among its flags. */
    static final int SYSTEM = 0x4;
    static final int REPARSE_POINT = 0x400;
    private static final int OFFLINE = 0x1000;
    private static final int RECALL_ON_DATA_ACCESS = 0x40_0000;

    /* The fields of $STANDARD_INFORMATION. */
    static final int MODIFIED = 8;
    static final int CHANGED = 16;
    static final int ACCESSED = 24;
    private static final int FLAGS = 32;

    private static final long TICKS_PER_SECOND = 10_000_000;
    private static final long SECONDS_FROM_1601_TO_1970 = 11_644_473_600L;

    /** ntfs-3g makes a symbolic link as Interix did: a system file with this, and then the target. */
    private static final String INTERIX_LINK = "IntxLNK\1";

    private static final int LONGEST_INTERIX_LINK = 8 + 2 * 4095;

    final MftRecord base;
    final List<NameAttribute> names = new ArrayList<>();
    final Optional<ReparsePoint> reparsePoint;
    final Optional<String> interixTarget;

    private final MasterFileTable table;
    private final int records;
    private final DiskFields standardInformation;
    private final Map<Key, List<Attribute>> attributes = new LinkedHashMap<>();
    private final Map<Key, AttributeValue> values = new ConcurrentHashMap<>();
    private volatile @Nullable AttributeValue content;

    private record Key(int type, String name) {}

    NtfsFile(MasterFileTable table, long number) throws IOException {
        this.table = table;
        this.base = table.record(number);
        if (!base.isInUse() || base.base() != 0) {
            throw new CorruptionException("record " + number + " is no file's, but a folder names it");
        }
        List<MftRecord> all = table.recordsOf(base);
        this.records = all.size();
        for (MftRecord record : all) {
            for (Attribute attribute : record.attributes()) {
                attributes
                        .computeIfAbsent(new Key(attribute.type(), attribute.name()), key -> new ArrayList<>())
                        .add(attribute);
                if (attribute.type() == Attribute.FILE_NAME) {
                    names.add(NameAttribute.of(attribute.residentValue()));
                }
            }
        }
        AttributeValue standard = required(Attribute.STANDARD_INFORMATION, "");
        this.standardInformation =
                standard.fields(0, FLAGS + Integer.BYTES, "the standard information of record " + number);
        // The flag or the attribute alone is damage, which must not let the file pass for a plain one.
        this.reparsePoint = hasAny(REPARSE_POINT) || attributes.containsKey(new Key(Attribute.REPARSE_POINT, ""))
                ? Optional.of(ReparsePoint.of(required(Attribute.REPARSE_POINT, "")))
                : Optional.empty();
        this.interixTarget = readInterixTarget();
    }

    FileId id() {
        return new FileId(base.number(), base.sequence());
    }

    FileType type() {
        boolean isLink = interixTarget.isPresent()
                || reparsePoint.filter(ReparsePoint::isLink).isPresent();
        return isLink ? FileType.SYMLINK : base.isDirectory() ? FileType.DIRECTORY : FileType.REGULAR;
    }

    /** Roughly the bytes of memory that it takes, with its lists of runs. */
    long weight() {
        return 8L * records * table.recordSize();
    }

    boolean hasAny(int flags) throws CorruptionException {
        return (standardInformation.i32(FLAGS) & flags) != 0;
    }

    Instant time(int field) throws CorruptionException {
        long ticks = standardInformation.i64(field);
        return Instant.ofEpochSecond(
                Math.floorDiv(ticks, TICKS_PER_SECOND) - SECONDS_FROM_1601_TO_1970,
                Math.floorMod(ticks, TICKS_PER_SECOND) * 100);
    }

    /** Those of its named streams. */
    List<String> streamNames() {
        return attributes.keySet().stream()
                .filter(key -> key.type() == Attribute.DATA && !key.name().isEmpty())
                .map(Key::name)
                .filter(name -> !name.equals(WofValue.STREAM)
                        || reparsePoint
                                .filter(point -> point.tag() == ReparsePoint.WOF)
                                .isEmpty())
                .toList();
    }

    Optional<AttributeValue> value(int type, String name) throws CorruptionException {
        Key key = new Key(type, name);
        List<Attribute> pieces = attributes.get(key);
        if (pieces != null && !values.containsKey(key)) {
            Map<Long, Attribute> inOrder = new TreeMap<>();
            for (Attribute piece : pieces) {
                piece.fields().require(inOrder.put(piece.firstCluster(), piece) == null, "has an attribute twice");
            }
            values.putIfAbsent(key, table.valueOf(List.copyOf(inOrder.values())));
        }
        return Optional.ofNullable(values.get(key));
    }

    AttributeValue required(int type, String name) throws CorruptionException {
        return value(type, name)
                .orElseThrow(() -> new CorruptionException(
                        "record " + base.number() + " lacks an attribute of the type 0x" + Integer.toHexString(type)));
    }

    /** Of a directory. Windows fetches the names in a folder of OneDrive only when that is first opened. */
    void checkHasAllNames() throws IOException {
        if (reparsePoint.isPresent() && hasAny(RECALL_ON_DATA_ACCESS)) {
            throw new UnreadableFileException(
                    "some of its files may be only in the cloud (OneDrive), with not even their names on the disk");
        }
    }

    /** What a program reads in a regular file. */
    AttributeValue content() throws CorruptionException {
        AttributeValue known = content;
        if (known == null) {
            AttributeValue data = required(Attribute.DATA, "");
            known = reparsePoint.isPresent() ? contentBehind(reparsePoint.get(), data) : data;
            content = known;
        }
        return known;
    }

    /** Behind a reparse point, a hole is content that some driver of Windows would fetch, unless compression has made it. */
    private AttributeValue contentBehind(ReparsePoint point, AttributeValue data) throws CorruptionException {
        if (point.tag() == ReparsePoint.WOF) {
            int algorithm = point.wofAlgorithm().orElse(-1);
            return algorithm >= 0 && algorithm < WofValue.CHUNK_SIZES.size()
                    ? new WofValue(required(Attribute.DATA, WofValue.STREAM), data.size(), algorithm, table.chunks)
                    : new AttributeValue.Unreadable(
                            data.size(),
                            point.wofAlgorithm().isEmpty()
                                    ? "its content is in a WIM file (WIMBoot)"
                                    : "Windows has compressed it in an unknown way (WOF)");
        }
        if (point.tag() == ReparsePoint.DEDUPLICATED) {
            return new AttributeValue.Unreadable(
                    data.size(), "Windows has deduplicated it, and its content is in the chunk store");
        }
        boolean holesAreZeros = point.isCloud() && data instanceof Lznt1Value && data.allocated() > 0;
        if (hasAny(OFFLINE | RECALL_ON_DATA_ACCESS) || (!holesAreZeros && data.next(0, true) < data.size())) {
            return new AttributeValue.Unreadable(
                    data.size(),
                    point.isCloud()
                            ? "its content is only in the cloud (OneDrive)"
                            : "its content is elsewhere (reparse tag 0x" + Integer.toHexString(point.tag()) + ")");
        }
        return data;
    }

    private Optional<String> readInterixTarget() throws IOException {
        Optional<AttributeValue> data =
                hasAny(SYSTEM) && reparsePoint.isEmpty() ? value(Attribute.DATA, "") : Optional.empty();
        if (data.isEmpty()
                || data.get().size() > LONGEST_INTERIX_LINK
                || data.get() instanceof AttributeValue.Unreadable) {
            return Optional.empty();
        }
        DiskFields bytes = data.get().fields(0, (int) data.get().size(), "a symbolic link");
        int start = INTERIX_LINK.length();
        return bytes.beginsWith(INTERIX_LINK)
                ? Optional.of(bytes.text(start, (bytes.length() - start) / Character.BYTES))
                : Optional.empty();
    }
}
