package org.cryptview.fstools.ext4;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.fs.ext4.Ext4Type;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fstools.Mkfs;
import org.cryptview.storage.Storage;

/** Makes ext2, ext3 or ext4, with a top folder that is its owner's alone. */
final class Mke2fs extends Mkfs {
    private final String variant;

    Mke2fs(Ext4Type type, String variant) {
        super(type, variant, "mke2fs", "e2fsprogs");
        this.variant = variant;
    }

    @Override
    public boolean takesNamelessImage() {
        return true;
    }

    @Override
    public Needed needed() {
        return Needed.WRITTEN;
    }

    @Override
    public void make(Job job) throws IOException {
        int user = job.owner().user();
        int group = job.owner().group();
        // The top folder's owner is no root, and could not use blocks that are kept for root.
        run(
                job,
                "-t " + variant + " -q -F -b 4096 -m 0 -E nodiscard,lazy_itable_init=1,lazy_journal_init=1,root_owner="
                        + user + ":" + group,
                ExtInodeCount.options(job.size(), job.files()));
        for (String change : List.of(
                "/ mode 040700",
                "/ uid " + user,
                "/ gid " + group,
                "/lost+found uid " + user,
                "/lost+found gid " + group)) {
            run(List.of(
                    "debugfs",
                    "-w",
                    "-R",
                    "set_inode_field " + change,
                    job.image().toString()));
        }
    }

    @Override
    public void finish(Storage volume, Consumer<String> warnings) throws IOException {
        // Up to a gigabyte of zeros need not pass through TMPDIR.
        Ext4Type.clearNewJournal(volume);
        if (!variant.equals("ext2") && !ExtSuperblock.read(volume).has(Feature.HAS_JOURNAL)) {
            warnings.accept("this " + variant
                    + " has no journal, which takes a size of 8M or more, so a crash while it is open can damage it"
                    + (variant.equals("ext4") ? "; 'cryptview resize' adds one when it makes the room" : ""));
        }
    }

    @Override
    public Optional<String> limitOnAttributes() {
        return Optional.of("ext4 has one block of 4096 bytes for all the attributes of a file");
    }

    /** Otherwise e2fsprogs makes holes where it means zeros. */
    @Override
    protected Map<String, String> environment() {
        return Map.of("UNIX_IO_NOZEROOUT", "1");
    }
}
