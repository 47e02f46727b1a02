package org.cryptview.fs.fat;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemTags;
import org.cryptview.fs.Superblocks;
import org.cryptview.fs.fatcore.ClusterHeap;
import org.cryptview.fs.fatcore.FatFamilyType;
import org.cryptview.fs.fatcore.FatVolume;
import org.cryptview.storage.Storage;

/** FAT12, FAT16 and FAT32, with long names. */
public final class FatType extends FatFamilyType {
    /* Fields of the boot sector. The label follows the serial number. */
    private static final int OLD_TABLE_SECTORS = 22;
    private static final int SERIAL = 39;
    private static final int SERIAL_OF_FAT32 = 67;
    private static final int LABEL_LENGTH = 11;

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

    /** For the EFI partition. FAT32 has both further on, and says so by having no count of a table's sectors in the old field. */
    @Override
    public Optional<FileSystemTags> tags(Storage volume) throws IOException {
        ByteBuffer boot = Superblocks.read(volume, 0, ClusterHeap.SECTOR);
        int serialAt = boot.getChar(OLD_TABLE_SECTORS) == 0 ? SERIAL_OF_FAT32 : SERIAL;
        String label = ISO_8859_1
                .decode(boot.slice(serialAt + Integer.BYTES, LABEL_LENGTH))
                .toString()
                .strip();
        return Optional.of(new FileSystemTags(
                "%04X-%04X".formatted((int) boot.getChar(serialAt + 2), (int) boot.getChar(serialAt)), label));
    }

    @Override
    protected FatVolume open(Storage volume) throws IOException {
        return new ClassicFatVolume(volume);
    }
}
