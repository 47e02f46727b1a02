package org.cryptview.fstools.exfat;

import java.util.List;
import org.cryptview.fs.exfat.ExFatType;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.ProgramDriver;
import org.cryptview.fstools.fatcore.FatFamilyTools;

/** exFAT, with exfatprogs and exfat-fuse. */
public final class ExFatTools extends FatFamilyTools {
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
        return List.of(new KernelDriver("exfat"), new BuiltInDriver(TYPE), new ExFatFuse());
    }

    @Override
    public List<Mkfs> makers() {
        return List.of(new MkfsExFat(TYPE));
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
}
