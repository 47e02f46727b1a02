package org.cryptview.fstools.btrfs;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.fs.btrfs.BtrfsType;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemChoices;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FileSystemIdentity;
import org.cryptview.fstools.FileSystemTools;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.fstools.Mkfs;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.Storage;

/** Btrfs, with btrfs-progs. */
public final class BtrfsTools extends FileSystemTools {
    private static final BtrfsType TYPE = new BtrfsType();

    public BtrfsTools() {
        super(TYPE);
    }

    @Override
    public List<String> titles() {
        return List.of("Btrfs");
    }

    @Override
    public List<FileSystemDriver> drivers() {
        return List.of(
                new KernelDriver("btrfs", true, List.of(), List.of("rescue=nologreplay")), new BuiltInDriver(TYPE));
    }

    /** openSUSE, for one, makes a snapshot of the system the default, and keeps the home folders beside it. Our own driver says that by itself. */
    @Override
    public List<String> warningsOnceMounted(Path folder, FileSystemChoices choices) throws IOException {
        if (choices.choosesSubvolume()) {
            return List.of();
        }
        String shown = Programs.run(List.of("findmnt", "-no", "FSROOT", "--mountpoint", folder.toString()))
                .lines()
                .reduce("/", (covered, top) -> top);
        return shown.equals("/") ? List.of() : List.of(BtrfsType.onlyTheDefault(shown));
    }

    @Override
    public List<Mkfs> makers() {
        return List.of(new MkfsBtrfs());
    }

    @Override
    public Optional<String> howToGrow(String container) {
        return whileMounted(container, "btrfs filesystem resize max files");
    }

    private static final class MkfsBtrfs extends Mkfs {
        MkfsBtrfs() {
            super(TYPE, "btrfs", "mkfs.btrfs", "btrfs-progs");
        }

        @Override
        public FileSystemIdentity.Limits limits() {
            return new FileSystemIdentity.Limits(255, true, FileSystemIdentity.Limits.UUID_FORM);
        }

        @Override
        public void make(Job job) throws IOException {
            run(job, "-q", job.identity().options("-L", id -> List.of("-U", id)));
        }

        /** It has no way to give the top folder away. */
        @Override
        public void finish(Storage volume, Consumer<String> warnings) {
            warnings.accept("the top folder of a new btrfs is root's, with mode 0755; change that once it is open");
        }
    }
}
