package org.cryptview.lvm;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Part;

/** A small physical volume: the label, a metadata area, 16 extents of 1 KiB, and perhaps a second area. */
public final class LvmImage {
    /** Where the label is. */
    public static final int LABEL = 512;

    /** Where the first metadata area is. */
    public static final int AREA = 1024;

    /** The size of each metadata area. */
    public static final int AREA_SIZE = 3072;

    static final int DATA = AREA + AREA_SIZE;
    static final int SECOND_AREA = DATA + 16 * 1024;

    /** A volume whose segments are out of order in the text and on the disk, and a second one. */
    public static final String TEXT = """
            vg {
            seqno = 7
            extent_size = 2
            physical_volumes {
            pv0 { id = "elsewh-ere0-0000-0000-0000-0000-000000" pe_start = 8 pe_count = 16 }
            pv1 { id = "abcdef-ghij-klmn-opqr-stuv-wxyz-012345" pe_start = 8 pe_count = 16 }
            }
            logical_volumes {
            root {
            status = ["READ", "WRITE", "VISIBLE"]
            flags = []
            segment_count = 2
            segment1 { start_extent = 3 extent_count = 2 type = "striped" stripe_count = 1 stripes = ["pv1", 0] }
            segment2 { start_extent = 0 extent_count = 3 type = "striped" stripe_count = 1 stripes = ["pv1", 13] }
            }
            home {
            status = ["VISIBLE", "READ", "WRITE"]
            segment_count = 1
            segment1 { start_extent = 0 extent_count = 4
            type = "striped" stripe_count = 1 stripes = ["pv1", 2]
            }
            }
            # more
            }
            }
            description = "a \\"quoted\\" # } \\\\"\t# a comment with " and {
            """;

    private LvmImage() {}

    /** With one metadata area, whose text starts this far into it. */
    public static ByteBuffer of(String text, int offset) {
        return build(text, offset, AREA_SIZE);
    }

    static ByteBuffer of(String text) {
        return of(text, 512);
    }

    /** With a metadata area that fits any text. The extents are moved behind it, and the image lacks them. */
    static ByteBuffer roomy(String text) {
        return build(text.replace("pe_start = 8", "pe_start = 16384"), 512, Math.max(AREA_SIZE, text.length() + 1024));
    }

    static ByteBuffer withTwoAreas(String first, String second) {
        ByteBuffer image = of(first);
        image.putLong(LABEL + 120, SECOND_AREA).putLong(LABEL + 128, AREA_SIZE);
        putArea(image, SECOND_AREA, AREA_SIZE, second, 512);
        return sealed(image);
    }

    private static ByteBuffer build(String text, int offset, int areaSize) {
        ByteBuffer image = ByteBuffer.allocate(SECOND_AREA + areaSize).order(LITTLE_ENDIAN);
        image.put(LABEL, bytes("LABELONE")).putLong(LABEL + 8, 1).putInt(LABEL + 20, 32);
        image.put(LABEL + 24, bytes("LVM2 001abcdefghijklmnopqrstuvwxyz012345"));
        image.putLong(LABEL + 64, image.limit()).putLong(LABEL + 72, DATA);
        image.putLong(LABEL + 104, AREA).putLong(LABEL + 112, areaSize);
        putArea(image, AREA, areaSize, text, offset);
        return sealed(image);
    }

    private static void putArea(ByteBuffer image, int start, int size, String text, int offset) {
        byte[] bytes = bytes(text + "\0");
        image.put(start + 4, bytes(" LVM2 x[5A%r0N*>")).putInt(start + 20, 1);
        image.putLong(start + 24, start).putLong(start + 32, size);
        image.putLong(start + 40, offset).putLong(start + 48, bytes.length);
        for (int i = 0; i < bytes.length; i++) {
            image.put(start + inRing(offset + i, size), bytes[i]);
        }
        sealArea(image, start, size);
    }

    /** Makes the checksums of the label and of the first area fit, the text's too if it lies inside the area. */
    public static ByteBuffer sealed(ByteBuffer image) {
        image.putInt(LABEL + 16, Checksum.of(image.slice(LABEL + 20, 492)));
        sealArea(image, AREA, image.limit() - SECOND_AREA);
        return image;
    }

    /** An image that starts with these bytes. */
    public static ByteBuffer startingWith(byte[] start) {
        return ByteBuffer.wrap(Arrays.copyOf(start, SECOND_AREA + AREA_SIZE)).order(LITTLE_ENDIAN);
    }

    private static void sealArea(ByteBuffer image, int start, int size) {
        long offset = image.getLong(start + 40);
        long length = image.getLong(start + 48);
        if (offset >= 512 && offset < size && length >= 0 && length < size) {
            byte[] text = new byte[(int) length];
            for (int i = 0; i < text.length; i++) {
                text[i] = image.get(start + inRing((int) offset + i, size));
            }
            image.putInt(start + 56, Checksum.of(ByteBuffer.wrap(text)));
        }
        image.putInt(start, Checksum.of(image.slice(start + 4, 508)));
    }

    private static int inRing(int offset, int size) {
        return 512 + (offset - 512) % (size - 512);
    }

    private static byte[] bytes(String text) {
        return text.getBytes(ISO_8859_1);
    }

    static List<Part> volumes(ByteBuffer image) throws IOException {
        return Lvm.volumes(new MemoryStorage(image.array()));
    }

    /** The usual text, with something replaced wherever it occurs. */
    public static String textWith(String old, String replacement) {
        if (!TEXT.contains(old)) {
            throw new IllegalArgumentException("the text has no " + old);
        }
        return TEXT.replace(old, replacement);
    }

    /** The usual text, with one more visible volume of one extent. */
    public static String textWithVolume(String name, String segment) {
        return textWith("# more", """
                %s { status = ["READ", "WRITE", "VISIBLE"] segment_count = 1
                segment1 { start_extent = 0 extent_count = 1 %s } }""".formatted(name, segment));
    }
}
