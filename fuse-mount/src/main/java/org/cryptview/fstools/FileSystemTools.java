package org.cryptview.fstools;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.ReadableType;
import org.cryptview.storage.Storage;

/**
 * What the program knows of one type of file system, beyond what its {@link FileSystemType} tells: which drivers mount it, and
 * which programs make, grow and repair it. Commands ask this, and never which file system they have. As it stands here, it is
 * for one that has the kernel's driver, perhaps ours, and no programs that we know.
 */
public class FileSystemTools {
    protected static final String CHKDSK = "open the disk in Windows, and run chkdsk /f there";

    private final String name;
    private final Optional<FileSystemType> type;

    protected FileSystemTools(FileSystemType type) {
        this.name = type.name();
        this.type = Optional.of(type);
    }

    /** For one that only blkid or the mount table knows. */
    FileSystemTools(String name) {
        this.name = name;
        this.type = Optional.empty();
    }

    /** As blkid and Linux name it. */
    public final String name() {
        return name;
    }

    /** As a message that lists file systems names it and its variants. */
    public List<String> titles() {
        return List.of(name);
    }

    public final Optional<FileSystemType> type() {
        return type;
    }

    public final boolean hasOwners() {
        return type.map(FileSystemType::hasOwners).orElse(true);
    }

    /** The first of these that is there is the only one to be tried. */
    public List<FileSystemDriver> drivers() {
        KernelDriver kernel = new KernelDriver(name);
        return type.orElse(null) instanceof ReadableType readable
                ? List.of(kernel, new BuiltInDriver(readable))
                : List.of(kernel);
    }

    /** Whether our own driver comes first where nothing is to be written. It does if it alone can replay the log without a write. */
    public boolean isBestReadBuiltIn(FileSystemState state) {
        return state.hasUnreplayedLog()
                && type.orElse(null) instanceof ReadableType readable
                && readable.replaysLogInMemory();
    }

    /**
     * Puts it in order before a driver writes to it. Returns why the driver must only read.
     *
     * @param source gives a file or a device that shows the volume, and is asked only if another program must run
     */
    public Optional<String> prepareToWrite(
            FileSystemDriver driver, Storage volume, IOSupplier<Path> source, Consumer<String> warnings)
            throws IOException {
        return Optional.empty();
    }

    /** Whether {@code --subvol} goes with it. */
    public final boolean hasSubvolumes() {
        return type.orElse(null) instanceof ReadableType readable && readable.hasSubvolumes();
    }

    /** What the user should know of its mount at a folder. */
    public List<String> warningsOnceMounted(Path folder, FileSystemChoices choices) throws IOException {
        return List.of();
    }

    /** One for each value of {@code --fs-type}. */
    public List<Mkfs> makers() {
        return List.of();
    }

    /** What grows it while it is not mounted. */
    public Optional<Resizer> resizer() {
        return Optional.empty();
    }

    /** Without a resizer, what the user can do. {@code container} is the arguments that name it. */
    public Optional<String> howToGrow(String container) {
        return Optional.empty();
    }

    /** Whether a driver puts it in order after a crash. If so, no tool may check it first: that would ignore its journal. */
    public boolean recoversByItself() {
        return true;
    }

    /** The one text for its repair. It is no command to paste: we do not know the options that lead to the same volume. */
    public String howToRepair() {
        return withChecker("fsck");
    }

    protected final String withChecker(String program) {
        return "for " + name + ", copy the container if you can, show volume.img with 'cryptview mount', and run '"
                + program + "' on that";
    }

    /** For {@link #howToGrow}, where a command grows it only while the kernel has it mounted at the folder "files". */
    protected static Optional<String> whileMounted(String container, String command) {
        return Optional.of("Run: sudo cryptview open " + container + " files && sudo " + command);
    }
}
