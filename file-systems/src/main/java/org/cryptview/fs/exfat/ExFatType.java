package org.cryptview.fs.exfat;

import java.io.IOException;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.fatcore.FatFamilyType;
import org.cryptview.fs.fatcore.FatVolume;
import org.cryptview.storage.Storage;

/** exFAT. */
public final class ExFatType extends FatFamilyType {
    @Override
    public String name() {
        return "exfat";
    }

    @Override
    public Content signature() {
        return Content.EXFAT;
    }

    @Override
    public FileSystemState state(Storage volume) throws IOException {
        ExFatBootSector boot = ExFatBootSector.read(volume);
        return FileSystemState.ofSize(boot.sectors(), boot.sectorSize()).withMarks(boot.isDirty(), false);
    }

    @Override
    protected FatVolume open(Storage volume) throws IOException {
        return new ExFatVolume(volume);
    }
}
