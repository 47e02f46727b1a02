package org.cryptview.fstools;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.os.process.Programs;

/** A program that serves a file system through FUSE. */
public abstract non-sealed class ProgramDriver implements FileSystemDriver {
    private final String program;
    private final String from;

    /** It comes {@code from} a package, which is also its name for {@code --driver}. */
    protected ProgramDriver(String program, String from) {
        this.program = program;
        this.from = from;
    }

    public final Optional<Path> find() {
        return Programs.find(program);
    }

    /** What comes before the options. Unless it needs a device, it must be told to stay in the foreground, here or there. */
    public List<String> arguments() {
        return List.of();
    }

    /** Its own mount options. With {@code skippingLog}, it is to open an unclean file system without a write. */
    public List<String> options(Path source, boolean skippingLog) {
        return List.of();
    }

    /** How it is told what to mount. It is started in the same folder. */
    public String nameFor(Path source) {
        return source.toString();
    }

    /** Whether it prints this line when all is well. */
    public boolean isChatter(String line) {
        return false;
    }

    /** Whether anything that it has printed by the time it has mounted can be a warning. */
    public boolean mayWarn() {
        return true;
    }

    @Override
    public final String choice() {
        return from;
    }

    @Override
    public boolean writes() {
        return true;
    }

    @Override
    public boolean needsDevice() {
        return false;
    }

    @Override
    public final Optional<String> missingPart() {
        return find().isEmpty() ? Optional.of("the package " + from + " is not installed") : Optional.empty();
    }

    @Override
    public final boolean runsAsRoot() throws IOException {
        Optional<Path> file = find();
        return file.isPresent() && ((int) Files.getAttribute(file.get(), "unix:mode") & FileStatus.SET_USER_ID) != 0;
    }

    @Override
    public final String toString() {
        return from;
    }

    /** For a program that does not name its source in the mount table by itself. */
    protected static String fsname(Path source) {
        return "fsname=" + source.toString().replace("\\", "\\\\").replace(",", "\\,");
    }
}
