package org.cryptview.formats;

import java.io.IOException;
import java.util.EnumSet;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.bitlocker.SpoiltStart;
import org.cryptview.formats.luks1.Luks1Container;
import org.cryptview.formats.luks2.Luks2Container;
import org.cryptview.storage.Storage;

/**
 * What is left of a container whose signature is gone.
 *
 * @param type the format's name, as {@code --type} takes it
 * @param opens whether enough is left to open it
 */
record Remains(String type, boolean opens, String fault, String mending) {
    private static final String RESTORE = "only a header backup can mend it: cryptview header restore CONTAINER BACKUP";

    /** For storage in which no format is recognised. */
    static Optional<Remains> of(Storage storage) throws IOException {
        Optional<Content> content = Content.of(storage);
        if (SpoiltStart.hasGuid(storage)) {
            return Optional.of(bitLocker(SpoiltStart.open(storage).isPresent()));
        }
        String spoilt = content.map(found -> "its start looks like " + found).orElse("its first sector is spoilt");
        // These are known by more than the first sector, so they were made on purpose.
        boolean replaced = content.filter(EnumSet.of(Content.EXT, Content.BTRFS, Content.SWAP)::contains)
                .isPresent();
        if (!replaced && Luks1Container.hasRemains(storage)) {
            return Optional.of(
                    Luks1Container.lacksOnlyItsSignature(storage)
                            ? new Remains(
                                    "luks1", true, "damaged LUKS1 header: its signature is gone", rewrite("luks1"))
                            : new Remains("luks1", false, "damaged LUKS1 header: " + spoilt, RESTORE));
        }
        if (Luks2Container.hasSoundCopy(storage)) {
            return Optional.of(new Remains(
                    "luks2",
                    true,
                    "damaged LUKS2 header: " + spoilt + ", but its second copy is sound",
                    content.map(Remains::rescue).orElse(rewrite("luks2"))));
        }
        if (!replaced && Luks2Container.hasRemains(storage)) {
            return Optional.of(new Remains(
                    "luks2", false, "damaged LUKS2 header: " + spoilt + ", and it has no sound second copy", RESTORE));
        }
        boolean unused =
                content.filter(found -> found != Content.PARTITION_TABLE).isEmpty();
        return unused && SpoiltStart.hasMetadata(storage) ? Optional.of(bitLocker(false)) : Optional.empty();
    }

    private static String rewrite(String type) {
        return "--type " + type + " opens it as it is; to write the header over its start again, run: "
                + "cryptview key change CONTAINER --type " + type;
    }

    /** What lies over the start may have been made on purpose, and be in use. Writing the header again would destroy it. */
    private static String rescue(Content newer) {
        String save =
                "--type luks2 opens it as it is; to save what it holds, run: cryptview decrypt CONTAINER rescued.img --type luks2";
        return newer == Content.PARTITION_TABLE
                ? "if no partition in that table is in use, " + rewrite("luks2")
                : "any write to the container would damage " + newer + "; " + save;
    }

    private static Remains bitLocker(boolean opens) {
        return new Remains(
                "bitlk",
                opens,
                "damaged BitLocker volume: its boot sector is spoilt",
                opens
                        ? "--type bitlk opens it as it is; to save what it holds, run: "
                                + "cryptview decrypt CONTAINER rescued.img --type bitlk"
                        : "put its first 512 bytes back from a copy, or let repair-bde on Windows save what it holds");
    }

    /** The commands are for a header that lies before its data, and would write to the wrong file otherwise. */
    DamagedException error(boolean detached) {
        String apart = opens ? "--type " + type + " opens it as it is" : "name a backup of it after --header";
        return new DamagedException(fault, detached ? apart : mending);
    }
}
