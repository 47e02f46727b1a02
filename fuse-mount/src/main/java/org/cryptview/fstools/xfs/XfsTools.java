package org.cryptview.fstools.xfs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.xfs.XfsType;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FileSystemIdentity;
import org.cryptview.fstools.FileSystemTools;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.fstools.Mkfs;

/** XFS, with xfsprogs. */
public final class XfsTools extends FileSystemTools {
    private static final XfsType TYPE = new XfsType();

    public XfsTools() {
        super(TYPE);
    }

    @Override
    public List<String> titles() {
        return List.of("XFS");
    }

    /** A copy has the UUID of its original, which may be mounted. Our lock keeps the same one from being so twice. */
    @Override
    public List<FileSystemDriver> drivers() {
        return List.of(
                new KernelDriver("xfs", true, List.of("nouuid"), List.of("norecovery")), new BuiltInDriver(TYPE));
    }

    @Override
    public List<Mkfs> makers() {
        return List.of(new MkfsXfs());
    }

    @Override
    public Optional<String> howToGrow(String container) {
        return whileMounted(container, "xfs_growfs files");
    }

    private static final class MkfsXfs extends Mkfs {
        MkfsXfs() {
            super(TYPE, "xfs", "mkfs.xfs", "xfsprogs");
        }

        @Override
        public FileSystemIdentity.Limits limits() {
            return new FileSystemIdentity.Limits(12, true, FileSystemIdentity.Limits.UUID_FORM);
        }

        /** A prototype file gives the top folder its mode and its owner. */
        @Override
        public void make(Job job) throws IOException {
            Path prototype = job.image().resolveSibling("prototype");
            Files.writeString(
                    prototype,
                    "-\n0 0\nd--700 " + job.owner().user() + " " + job.owner().group() + "\n$\n");
            List<String> options = new ArrayList<>(List.of("-p", prototype.toString()));
            options.addAll(job.identity().options("-L", id -> List.of("-m", "uuid=" + id)));
            run(job, "-q -s size=" + job.sectorSize(), options);
        }
    }
}
