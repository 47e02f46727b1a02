package org.cryptview.fstools.ext4;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.fs.ext4.Ext4Type;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fstools.FileSystemIdentity;
import org.cryptview.fstools.FolderPlan;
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
    public FileSystemIdentity.Limits limits() {
        return new FileSystemIdentity.Limits(16, true, FileSystemIdentity.Limits.UUID_FORM);
    }

    @Override
    public Optional<FolderPlan> newPlan(boolean small) {
        return Optional.of(new ExtPlan(small));
    }

    @Override
    public void make(Job job) throws IOException {
        int user = job.owner().user();
        int group = job.owner().group();
        FileSystemIdentity identity = job.identity();
        // The seed of the folders' hashes decides the order of a listing.
        String seed = identity.time()
                .flatMap(fixed -> identity.id())
                .map(id -> ",hash_seed=" + id)
                .orElse("");
        List<String> options =
                new ArrayList<>(job.options().isEmpty() ? ExtPlan.usualOptions(job.size(), 0) : job.options());
        options.addAll(identity.options("-L", id -> List.of("-U", id)));
        // The top folder's owner is no root, and could not use blocks that are kept for root.
        run(
                job,
                "-t " + variant + " -q -F -m 0 -E nodiscard,lazy_itable_init=1,lazy_journal_init=1,root_owner=" + user
                        + ":" + group + seed,
                options);
        for (String change : List.of(
                "/ mode 040700",
                "/ uid " + user,
                "/ gid " + group,
                "/lost+found uid " + user,
                "/lost+found gid " + group)) {
            runProgram(
                    job,
                    List.of(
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

    /** Without the first, e2fsprogs makes holes where it means zeros. It takes a time of 0 for none. */
    @Override
    protected Map<String, String> environment(Job job) {
        Map<String, String> variables = new HashMap<>(Map.of("UNIX_IO_NOZEROOUT", "1"));
        job.identity()
                .time()
                .ifPresent(time ->
                        variables.put("E2FSPROGS_FAKE_TIME", String.valueOf(Math.max(1, time.getEpochSecond()))));
        return variables;
    }
}
