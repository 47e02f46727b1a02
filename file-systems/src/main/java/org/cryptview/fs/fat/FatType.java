package org.cryptview.fs.fat;

import java.io.IOException;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.fatcore.FatFamilyType;
import org.cryptview.fs.fatcore.FatVolume;
import org.cryptview.storage.Storage;

/** FAT12, FAT16 and FAT32, with long names. */
public final class FatType extends FatFamilyType {
    @Override
    public String name() {
        return "vfat";
    }

    @Override
    public Content signature() {
        return Content.FAT;
    }

    @Override
    public FileSystemState state(Storage volume) throws IOException {
        FatBootSector boot = FatBootSector.read(volume);
        return FileSystemState.ofSize(boot.sectors(), boot.sectorSize()).withMarks(boot.isDirty(), false);
    }

    @Override
    protected FatVolume open(Storage volume) throws IOException {
        return new ClassicFatVolume(volume);
    }
}
