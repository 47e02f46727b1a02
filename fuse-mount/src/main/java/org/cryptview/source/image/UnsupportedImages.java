package org.cryptview.source.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.error.UnsupportedException;
import org.cryptview.source.HeaderFields;
import org.cryptview.source.Source;
import org.cryptview.source.SourceProbe;
import org.cryptview.storage.FileStorage;
import org.cryptview.user.PrintableText;

/** Files that hold a disk, or a piece of one, and cannot be read as that disk. Each is refused by name. */
public final class UnsupportedImages {
    private static final String EX01 = "EVF2\r\n\u0081\0";
    private static final String SE_SPARSE = "\u00be\u00ba\u00fe\u00ca\0\0\0\0";
    private static final Pattern EXTENT_NAME = Pattern.compile("(?s)(.+)-(delta|sesparse|s[0-9]{3})\\.vmdk");

    private UnsupportedImages() {}

    /** Recognises nothing that it does not refuse. */
    public static Optional<Source> refuse(SourceProbe candidate) throws IOException {
        if (isOva(candidate)) {
            // With -k, a disk that was unpacked before keeps what has been written to it since.
            throw new UnsupportedException(
                    candidate.name() + " is an OVA, which is a tar archive with a virtual machine's disks in it",
                    "unpack it, and name the disk that comes out: tar -xkvf "
                            + PrintableText.word(candidate.path().toAbsolutePath()));
        }
        if (HeaderFields.has(candidate.first(), 0, EX01)) {
            throw new UnsupportedException(
                    candidate.name() + " is an Ex01 evidence file, and only E01 is supported",
                    "export it as E01 or as a raw image, in the program that made it");
        }
        refuseVmdkExtent(candidate);
        return Optional.empty();
    }

    /** Its first member is the machine's description. */
    public static boolean isOva(SourceProbe candidate) {
        String member = ISO_8859_1.decode(candidate.first().slice(0, 100)).toString();
        return HeaderFields.has(candidate.first(), 257, "ustar")
                && (member.contains(".ovf\0") || candidate.name().endsWith(".ova"));
    }

    /** qemu would open most of these, with zeros for all that lies in the parent, or without the other extents. */
    private static void refuseVmdkExtent(SourceProbe candidate) throws IOException {
        Matcher name = EXTENT_NAME.matcher(candidate.name());
        Optional<Path> descriptor =
                name.matches() ? Optional.of(Path.of(name.group(1) + ".vmdk")).filter(Files::exists) : Optional.empty();
        String hint = descriptor
                .map(file -> "name its descriptor, " + PrintableText.word(file))
                .orElse("name its descriptor, which is the small .vmdk file that lists it");
        boolean bare = name.matches() && isSparseWithoutDescriptor(candidate);
        if (HeaderFields.has(candidate.first(), 0, VmdkLinks.ESX_SPARSE)
                || HeaderFields.has(candidate.first(), 0, SE_SPARSE)
                || (bare && name.group(2).equals("delta"))) {
            throw new UnsupportedException(
                    candidate.name() + " is a VMware delta, which holds only the changes to its parent", hint);
        }
        if (bare && descriptor.isPresent()) {
            throw new UnsupportedException(candidate.name() + " is one extent of a split VMDK image", hint);
        }
    }

    private static boolean isSparseWithoutDescriptor(SourceProbe candidate) throws IOException {
        if (!HeaderFields.has(candidate.first(), 0, VmdkLinks.SPARSE)) {
            return false;
        }
        try (FileStorage file = FileStorage.openReadOnly(candidate.path())) {
            return !VmdkLinks.descriptor(file).contains("createType");
        }
    }
}
