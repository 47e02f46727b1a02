package org.cryptview.fstools.exfat;

import java.io.IOException;
import java.util.List;
import org.cryptview.fs.exfat.ExFatType;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FileSystemTools;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.ProgramDriver;

/** exFAT, with exfatprogs and exfat-fuse. */
public final class ExFatTools extends FileSystemTools {
    private static final ExFatType TYPE = new ExFatType();

    public ExFatTools() {
        super(TYPE);
    }

    @Override
    public List<String> titles() {
        return List.of("exFAT");
    }

    @Override
    public List<FileSystemDriver> drivers() {
        return List.of(new KernelDriver("exfat"), new ExFatFuse());
    }

    @Override
    public List<Mkfs> makers() {
        return List.of(new MkfsExFat());
    }

    @Override
    public boolean recoversByItself() {
        return false;
    }

    @Override
    public String howToRepair() {
        return withChecker("fsck.exfat");
    }

    private static final class ExFatFuse extends ProgramDriver {
        ExFatFuse() {
            super("mount.exfat-fuse", "exfat-fuse");
        }

        @Override
        public boolean needsDevice() {
            return true;
        }

        @Override
        public boolean isChatter(String line) {
            return line.startsWith("FUSE exfat ");
        }
    }

    private static final class MkfsExFat extends Mkfs {
        MkfsExFat() {
            super(TYPE, "exfat", "mkfs.exfat", "exfatprogs");
        }

        /** It cannot be told another. */
        @Override
        public int largestSector() {
            return 512;
        }

        @Override
        public Needed needed() {
            return Needed.START;
        }

        @Override
        public void make(Job job) throws IOException {
            run(job, "", List.of());
        }
    }
}
