package org.cryptview.source.image;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.error.UnsupportedException;
import org.cryptview.source.HeaderFields;
import org.cryptview.storage.Storage;
import org.cryptview.user.PrintableText;

/**
 * Finds the names in a VMDK descriptor. qemu opens the extents by itself and cannot be told others, so a line that it
 * might understand in another way is refused.
 */
final class VmdkLinks {
    static final String SPARSE = "KDMV";
    static final String ESX_SPARSE = "COWD";

    /** How much qemu reads of a descriptor that is a file, and of one inside a sparse file. */
    private static final int LONGEST_DESCRIPTOR = (1 << 20) - 1;

    private static final int EMBEDDED_DESCRIPTOR = 20 * HeaderFields.SECTOR;
    private static final int COMPRESSED = 1 << 16;

    private static final Pattern ANY_EXTENT = Pattern.compile("(?s)\\s*+(RW|RDONLY|NOACCESS)(\\s.*)?");

    /** qemu passes over any other kind, and so shifts all the data after it. */
    private static final Pattern EXTENT = Pattern.compile(
            "\\s*+RW\\s++\\d++\\s++(?:FLAT|SPARSE|VMFS|VMFSSPARSE|SESPARSE)\\s++\"([^\"\r]{1,511})\"[\\s\\d]*+");

    private static final Pattern PARENT = Pattern.compile("parentFileNameHint\\s*+=\\s*+\"([^\"]++)\"");
    private static final Pattern HAS_PARENT = Pattern.compile("(?i)parentCID\\s*+=\\s*+(?!ffffffff)\\p{XDigit}");

    private static final Pattern ANY_EXTENT_NAME =
            Pattern.compile("(?m)^[ \\t]*+(?:RW|RDONLY)\\s[^\"\\n]*+\"([^\"\\n]++)\"");
    private static final Pattern CONTENT_ID = Pattern.compile("(?m)^[ \\t]*+CID\\s*+=\\s*+(\\p{XDigit}{1,8})");
    private static final Pattern PARENT_CONTENT_ID =
            Pattern.compile("(?m)^[ \\t]*+parentCID\\s*+=\\s*+(\\p{XDigit}{1,8})");

    private VmdkLinks() {}

    static ReferencedFiles of(Storage image) throws IOException {
        checkHoldsData(image);
        ByteBuffer header = header(image);
        String descriptor = descriptor(image);
        boolean compressed = HeaderFields.has(header, 0, SPARSE) && (header.getInt(8) & COMPRESSED) != 0;
        return new ReferencedFiles(
                parent(descriptor),
                Optional.empty(),
                isSparse(header) ? List.of() : extents(descriptor),
                false,
                compressed ? Optional.of("it is a compressed VMDK image") : Optional.empty());
    }

    /** The text of a descriptor file, or the one inside a sparse file. */
    static String descriptor(Storage image) throws IOException {
        return isSparse(header(image))
                ? HeaderFields.text(image, HeaderFields.SECTOR, EMBEDDED_DESCRIPTOR)
                : HeaderFields.text(image, 0, (int) Math.min(image.size(), LONGEST_DESCRIPTOR));
    }

    /** The parent's name, even in a descriptor that qemu could not be given. */
    static List<String> parentNames(String descriptor) {
        return names(PARENT, descriptor);
    }

    /** The same for the extents. */
    static List<String> extentNames(String descriptor) {
        return names(ANY_EXTENT_NAME, descriptor);
    }

    private static List<String> names(Pattern pattern, String descriptor) {
        return pattern.matcher(descriptor)
                .results()
                .map(match -> new String(match.group(1).getBytes(ISO_8859_1), UTF_8))
                .toList();
    }

    /** How a parent differs from the one that a snapshot was taken of, if it does. A writer gives an image a new CID. */
    static Optional<String> mismatch(String snapshotDescriptor, String parentDescriptor) {
        Matcher expected = PARENT_CONTENT_ID.matcher(snapshotDescriptor);
        Matcher present = CONTENT_ID.matcher(parentDescriptor);
        boolean differs = expected.find()
                && present.find()
                && Long.parseLong(expected.group(1), 16) != Long.parseLong(present.group(1), 16);
        return differs
                ? Optional.of("its CID is " + present.group(1) + ", and was " + expected.group(1))
                : Optional.empty();
    }

    private static boolean isSparse(ByteBuffer header) {
        return HeaderFields.has(header, 0, SPARSE) || HeaderFields.has(header, 0, ESX_SPARSE);
    }

    /** qemu takes a sparse file of no capacity for one more descriptor, and opens whatever that names. */
    static void checkHoldsData(Storage file) throws IOException {
        ByteBuffer header = header(file);
        if (HeaderFields.has(header, 0, SPARSE) && header.getLong(12) == 0) {
            throw new UnsupportedException("it is a sparse VMDK file with no room for data");
        }
    }

    private static ByteBuffer header(Storage file) throws IOException {
        return HeaderFields.read(file, 0, HeaderFields.SECTOR).order(LITTLE_ENDIAN);
    }

    private static Optional<ReferencedFiles.Backing> parent(String descriptor) throws UnsupportedException {
        Matcher parent = PARENT.matcher(descriptor);
        if (parent.find()) {
            return Optional.of(
                    new ReferencedFiles.Backing(HeaderFields.fileName(parent.group(1)), Optional.of(ImageFormat.VMDK)));
        }
        if (HAS_PARENT.matcher(descriptor).find()) {
            throw new UnsupportedException("it holds only the changes to a parent, which it does not name");
        }
        return Optional.empty();
    }

    private static List<String> extents(String descriptor) throws UnsupportedException {
        List<String> names = new ArrayList<>();
        for (String line : descriptor.split("\n", -1)) {
            Matcher extent = EXTENT.matcher(line);
            if (extent.matches()) {
                names.add(HeaderFields.fileName(extent.group(1)));
            } else if (ANY_EXTENT.matcher(line).matches()) {
                throw new UnsupportedException(
                        "it has a kind of extent that is not supported: " + PrintableText.of(line.strip()));
            }
        }
        return names;
    }
}
