package org.cryptview.formats;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.disk.Content;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks1.Luks1Container;
import org.cryptview.formats.raid.RaidMember;
import org.cryptview.lvm.Lvm;
import org.cryptview.storage.Storage;

/** Says what something is that is no container, and what to do with it. */
final class NoContainer {
    private NoContainer() {}

    static ContainerException explain(Storage storage, boolean detached) throws IOException {
        OptionalInt version = Fields.version(storage);
        if (version.isPresent()) {
            return new UnsupportedException("LUKS version " + version.getAsInt() + " is not supported");
        }
        Optional<String> reencrypting = Luks1Container.reencrypting(storage);
        if (reencrypting.isPresent()) {
            return new UnsupportedException(
                    "this LUKS1 container is in the middle of a re-encryption, and has its data under two keys",
                    "finish that: run the same 'cryptsetup reencrypt' again, in the folder that has the file LUKS-"
                            + reencrypting.get() + ".log");
        }
        Optional<RaidMember> member = RaidMember.of(storage);
        if (member.isPresent()) {
            return new UnsupportedException("this is " + member.get(), RaidMember.ASSEMBLE);
        }
        Optional<Remains> remains = Remains.of(storage);
        if (remains.isPresent()) {
            return remains.get().error(detached);
        }
        if (!detached && Content.of(storage).equals(Optional.of(Content.LVM))) {
            return new UnsupportedException(
                    "this is no container itself: it is " + Content.LVM,
                    listsVolumes(storage)
                            ? "name a logical volume with --partition"
                            : "it lists no logical volumes; if its group has other disks, let LVM activate that (vgchange -ay)");
        }
        boolean random = Content.looksRandom(storage);
        return Content.of(storage)
                .map(content -> new UnsupportedException(
                        "not an encrypted container: it is " + noun(content), advice(content, detached)))
                .orElseGet(
                        () -> new UnsupportedException(
                                "not an encrypted container: no known header was found",
                                (random
                                                ? "it looks random, as a VeraCrypt or TrueCrypt volume does: add --type tcrypt; "
                                                : "")
                                        + "a volume without a header needs --header FILE, or --type plain with its cipher and key size"));
    }

    private static String noun(Content content) {
        return content.isFileSystem() ? content + ", unencrypted" : content.toString();
    }

    private static boolean listsVolumes(Storage physicalVolume) throws IOException {
        try {
            return !Lvm.volumes(physicalVolume).isEmpty();
        } catch (ContainerException damaged) {
            return false;
        }
    }

    private static String advice(Content content, boolean detached) {
        return switch (content) {
            case QCOW2, VHDX, VMDK, E01 ->
                "an image is opened only where the command names it as the container; anywhere else, it must be raw";
            case LVM, PARTITION_TABLE ->
                detached ? "--header takes a file that begins with the header" : "name a partition with --partition";
            default -> "mount it as it is, or make a container of it with 'cryptview encrypt'";
        };
    }
}
