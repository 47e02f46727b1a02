package org.cryptview.fstools.fatcore;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.fatcore.FatFamilyType;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fstools.BuiltInDriver;
import org.cryptview.fstools.FileSystemDriver;
import org.cryptview.fstools.FileSystemTools;
import org.cryptview.storage.Storage;

/** Neither FAT nor exFAT has a journal, so a dirty one is checked before any driver writes to it. */
public abstract class FatFamilyTools extends FileSystemTools {
    private final FatFamilyType type;

    protected FatFamilyTools(FatFamilyType type) {
        super(type);
        this.type = type;
    }

    /** Our own driver checks by itself. */
    @Override
    public final Optional<String> prepareToWrite(
            FileSystemDriver driver, Storage volume, IOSupplier<Path> source, Consumer<String> warnings)
            throws IOException {
        try {
            if (!(driver instanceof BuiltInDriver)) {
                type.checkIfDirty(volume, warnings);
            }
            return Optional.empty();
        } catch (CorruptionException damage) {
            return Optional.of(damage.getMessage() + "; " + howToRepair());
        } catch (UnsupportedException beyondOurCheck) {
            return Optional.of("the file system was not unmounted cleanly, and cannot be checked here: "
                    + beyondOurCheck.getMessage() + "; " + howToRepair());
        }
    }

    /** Another driver than ours may have crashed, and left more than our check mends. */
    @Override
    public final boolean recoversByItself() {
        return false;
    }
}
