package org.cryptview.fstools.fat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.fat.FatType;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.KernelDriver;
import org.cryptview.fstools.Mkfs;
import org.cryptview.fstools.ProgramDriver;
import org.cryptview.fstools.fatcore.FatFamilyTools;

/** FAT, with dosfstools and fusefat. */
public final class FatTools extends FatFamilyTools {
    private static final FatType TYPE = new FatType();

    public FatTools() {
        super(TYPE);
    }

    @Override
    public List<String> titles() {
        return List.of("FAT");
    }

    @Override
    public List<FileSystemDriver> drivers() {
        return List.of(new KernelDriver("vfat"), new BuiltInDriver(TYPE), new FuseFat());
    }

    @Override
    public List<Mkfs> makers() {
        return List.of(new MkfsFat(TYPE));
    }

    @Override
    public Optional<String> howToGrow(String container) {
        return Optional.of("Copy the container first: a crash of fatresize can lose files. Run: cryptview mount "
                + container + " volume, and then fatresize -s max volume/volume.img");
    }

    @Override
    public String howToRepair() {
        return withChecker("fsck.vfat");
    }

    private static final class FuseFat extends ProgramDriver {
        FuseFat() {
            super("fusefat", "fusefat");
        }

        /** Its own manual calls its writing experimental. */
        @Override
        public boolean writes() {
            return false;
        }

        @Override
        public List<String> arguments() {
            return List.of("-f", "-s");
        }

        @Override
        public List<String> options(Path source, boolean skippingLog) {
            return List.of(fsname(source));
        }

        @Override
        public boolean mayWarn() {
            return false;
        }
    }
}
