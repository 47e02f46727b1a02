package org.cryptview.fstools.squashfs;

import java.nio.file.Path;
import java.util.List;
import org.cryptview.fs.squashfs.SquashFsType;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FileSystemTools;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.fstools.ProgramDriver;

/** SquashFS, with squashfuse. */
public final class SquashFsTools extends FileSystemTools {
    private static final SquashFsType TYPE = new SquashFsType();

    public SquashFsTools() {
        super(TYPE);
    }

    @Override
    public List<String> titles() {
        return List.of("SquashFS");
    }

    @Override
    public List<FileSystemDriver> drivers() {
        return List.of(new KernelDriver("squashfs", false, List.of(), List.of()), new SquashFuse());
    }

    private static final class SquashFuse extends ProgramDriver {
        SquashFuse() {
            super("squashfuse", "squashfuse");
        }

        @Override
        public boolean writes() {
            return false;
        }

        @Override
        public List<String> arguments() {
            return List.of("-f");
        }

        @Override
        public List<String> options(Path source, boolean skippingLog) {
            return List.of(fsname(source));
        }
    }
}
