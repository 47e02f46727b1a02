package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.util.function.Consumer;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.WritableFileTree;
import org.cryptview.storage.Storage;

/** FAT or exFAT, which have one driver. */
public abstract class FatFamilyType implements WritableType {
    /** Checks the boot sector. */
    protected abstract FatVolume open(Storage volume) throws IOException;

    @Override
    public final boolean hasOwners() {
        return false;
    }

    @Override
    public final FileTree openToRead(Storage volume, OpenOptions options, Consumer<String> warnings)
            throws IOException {
        return new FatFileTree(open(volume), false, options);
    }

    @Override
    public final WritableFileTree openToWrite(Storage volume, OpenOptions options, Consumer<String> warnings)
            throws IOException {
        FatVolume opened = open(volume);
        CrashCheck.prepareToWrite(opened, warnings);
        return new FatFileTree(opened, true, options);
    }

    /** Checks a dirty one, for another driver to write to. It throws what {@link #openToWrite} does. */
    public final void checkIfDirty(Storage volume, Consumer<String> warnings) throws IOException {
        FatVolume opened = open(volume);
        if (opened.isDirty()) {
            CrashCheck.prepareToWrite(opened, warnings);
        }
    }
}
