package org.cryptview.formats;

import java.io.IOException;
import java.util.OptionalInt;
import org.cryptview.disk.Content;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.storage.Storage;

/** Says what something is that is no container, and what to do with it. */
final class NoContainer {
    private NoContainer() {}

    static UnsupportedException explain(Storage storage) throws IOException {
        OptionalInt version = Fields.version(storage);
        if (version.isPresent()) {
            return new UnsupportedException("LUKS version " + version.getAsInt() + " is not supported");
        }
        return Content.of(storage)
                .map(content ->
                        new UnsupportedException("not an encrypted container: it is " + noun(content), advice(content)))
                .orElseGet(() -> new UnsupportedException(
                        "not an encrypted container: no known header was found",
                        "a volume without one needs --header FILE, or --type plain with its cipher and key size"));
    }

    private static String noun(Content content) {
        return content.isFileSystem() || content == Content.LVM ? content + ", unencrypted" : content.toString();
    }

    private static String advice(Content content) {
        return switch (content) {
            case QCOW2, VHDX, VMDK -> "make a raw image of it: qemu-img convert -O raw FILE raw.img";
            case E01 -> "show it as a raw image: ewfmount FILE FOLDER, and then open FOLDER/ewf1";
            case LVM ->
                "activate it with losetup and 'vgchange -ay', and then open the logical volume that is encrypted";
            case PARTITION_TABLE -> "name a partition with --partition";
            default -> "mount it as it is, or make a container of it with 'cryptview encrypt'";
        };
    }
}
