package org.cryptview.fstools.ntfs;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.ntfs.NtfsType;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FileSystemIdentity;
import org.cryptview.fstools.FileSystemTools;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.ProgramDriver;
import org.cryptview.fstools.Resizer;

/** NTFS, with ntfs-3g and its programs. */
public final class NtfsTools extends FileSystemTools {
    private static final NtfsType TYPE = new NtfsType();

    public NtfsTools() {
        super(TYPE);
    }

    @Override
    public List<String> titles() {
        return List.of("NTFS");
    }

    @Override
    public List<FileSystemDriver> drivers() {
        // Before Linux 6.2, ntfs3 refuses the option.
        boolean checksNames = !System.getProperty("os.version").matches("(5|6\\.[01])\\b.*");
        return List.of(
                new Ntfs3g(),
                new KernelDriver("ntfs3", true, checksNames ? List.of("windows_names") : List.of(), List.of()),
                new BuiltInDriver(TYPE));
    }

    /** ntfs-3g needs a line in fuse.conf, and shows Windows' compressed files and those of OneDrive as dangling links. */
    @Override
    public boolean isBestReadBuiltIn(FileSystemState state) {
        return true;
    }

    @Override
    public List<Mkfs> makers() {
        return List.of(new Mkntfs());
    }

    @Override
    public Optional<Resizer> resizer() {
        return Optional.of(new Ntfsresize());
    }

    @Override
    public boolean recoversByItself() {
        return false;
    }

    @Override
    public String howToRepair() {
        return "for NTFS, " + CHKDSK;
    }

    private static final class Ntfs3g extends ProgramDriver {
        Ntfs3g() {
            super("ntfs-3g", "ntfs-3g");
        }

        @Override
        public List<String> options(Path source, boolean skippingLog) {
            return List.of("no_detach", "no_def_opts", "silent", "windows_names", "big_writes");
        }

        @Override
        public boolean isChatter(String line) {
            return line.matches(
                    "(Version|Mounted|Cmdline options:|Mount options:|(Global o|O)wnership and|Using default user) .*");
        }

        @Override
        public boolean expectsWriteCache() {
            return true;
        }
    }

    private static final class Mkntfs extends Mkfs {
        Mkntfs() {
            super(TYPE, "ntfs", "mkntfs", "ntfs-3g");
        }

        @Override
        public FileSystemIdentity.Limits limits() {
            return new FileSystemIdentity.Limits(128, false, "X".repeat(16));
        }

        @Override
        public void make(Job job) throws IOException {
            run(
                    job,
                    "-q -F -Q -s " + job.sectorSize() + " -p 0 -H 0 -S 0",
                    job.identity().options("-L", id -> List.of()));
            for (String id : job.identity().id().stream().toList()) {
                runProgram(
                        job,
                        List.of(
                                "ntfslabel",
                                "-q",
                                "--new-serial=" + id,
                                job.image().toString()));
            }
        }
    }
}
