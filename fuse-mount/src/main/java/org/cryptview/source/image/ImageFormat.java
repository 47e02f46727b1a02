package org.cryptview.source.image;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.source.HeaderFields;
import org.cryptview.storage.Storage;

/** The formats that qemu reads for us. */
public enum ImageFormat {
    QCOW2("qcow2", 0, "QFI\u00fb"),
    VHD("vpc", 0, VhdHeaders.COOKIE),
    VHDX("vhdx", 0, "vhdxfile"),
    VMDK("vmdk", 0, VmdkLinks.SPARSE, VmdkLinks.ESX_SPARSE, "# Disk DescriptorFile"),
    VDI("vdi", 64, "\u007f\u0010\u00da\u00be"),
    /** qemu reads a raw file for us only as another image's backing file. */
    RAW("raw", 0);

    private final String driver;
    private final int marksAt;

    @SuppressWarnings("ImmutableEnumChecker") // List.of makes an immutable one.
    private final List<String> marks;

    ImageFormat(String driver, int marksAt, String... marks) {
        this.driver = driver;
        this.marksAt = marksAt;
        this.marks = List.of(marks);
    }

    public static ImageFormat of(ByteBuffer firstSector) {
        return Stream.of(values())
                .filter(format ->
                        format.marks.stream().anyMatch(mark -> HeaderFields.has(firstSector, format.marksAt, mark)))
                .findFirst()
                .orElse(RAW);
    }

    static Optional<ImageFormat> ofDriver(String name) {
        return Stream.of(values()).filter(format -> format.driver.equals(name)).findFirst();
    }

    /** qemu's name for it. */
    String driver() {
        return driver;
    }

    /** Messages call the image "it". */
    ReferencedFiles links(Storage image) throws IOException {
        return switch (this) {
            case QCOW2 -> Qcow2Links.of(image);
            case VMDK -> VmdkLinks.of(image);
            case VHD -> standalone(new VhdHeaders(image).isDifferencing());
            case VHDX -> vhdxLinks(new VhdxMetadata(image));
            case VDI -> standalone(new VdiHeader(image).isDifferencing());
            case RAW -> ReferencedFiles.NONE;
        };
    }

    private ReferencedFiles vhdxLinks(VhdxMetadata metadata) throws IOException {
        ReferencedFiles links = standalone(metadata.isDifferencing());
        if (metadata.logicalSectorSize() == 4096) {
            throw new UnsupportedException(
                    "it is a VHDX image with sectors of 4096 bytes, which qemu cannot read",
                    "attach it in Windows, and copy that disk to a raw image");
        }
        return links;
    }

    /** For the formats in which qemu follows no parent. In a VHD, it would read zeros instead. */
    private ReferencedFiles standalone(boolean differencing) throws UnsupportedException {
        if (differencing) {
            throw new UnsupportedException(
                    "it is a differencing " + this + " image, which holds only the changes to its parent",
                    "merge it with its parent in the program that made it");
        }
        return ReferencedFiles.NONE;
    }
}
