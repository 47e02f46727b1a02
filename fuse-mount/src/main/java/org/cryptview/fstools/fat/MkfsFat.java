package org.cryptview.fstools.fat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.fat.FatType;
import org.cryptview.fstools.FolderLayout;
import org.cryptview.fstools.Mkfs;
import org.cryptview.os.process.Programs;
import org.cryptview.user.User;

/** Makes FAT12, FAT16 or FAT32, as the size suggests. */
final class MkfsFat extends Mkfs {
    MkfsFat(FatType type) {
        super(type, "fat", "mkfs.fat", "dosfstools");
    }

    @Override
    public void checkInstalled(boolean filled) throws UnsupportedException {
        super.checkInstalled(filled);
        if (filled) {
            Programs.require("mcopy", "mtools");
        }
    }

    @Override
    public Needed needed() {
        return Needed.START;
    }

    @Override
    public boolean canBeFilled() {
        return true;
    }

    @Override
    public Optional<FolderLayout> layoutFor(Path folder, User user) throws IOException {
        return Optional.of(new FatFiller(this, new FatInputFolder(folder, user)));
    }

    @Override
    public void make(Job job) throws IOException {
        makeWith(job, List.of());
    }

    void makeWith(Job job, List<String> options) throws IOException {
        run(job, "-S " + job.sectorSize(), options);
    }
}
