package org.cryptview.fstools;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.WritableType;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/** One value of {@code --fs-type}: a program that makes an empty file system in a scratch image, and what must follow that. */
public abstract class Mkfs {
    /** How the tools say that the file system, or what is to go into it, does not fit. */
    private static final Pattern TOO_SMALL = Pattern.compile(
            "(?i)too small|too few|not enough|could not allocate|no free space|must be larger|minimum|disk full");

    private final FileSystemType type;
    private final String name;
    private final String program;
    private final String from;

    /** Which bytes of the scratch image must reach the volume, where what is not written reads as noise. */
    public enum Needed {
        /** The program may count on its holes to read as zeros. */
        ALL,
        /** Up to the last that it has written, and a cluster more. */
        START,
        /** It writes every byte that it counts on. */
        WRITTEN
    }

    /**
     * What to make.
     *
     * @param image a sparse file of that size
     * @param owner of the top folder
     * @param options those of its {@link FolderPlan}, if it has one
     */
    public record Job(
            Path image,
            long size,
            int sectorSize,
            CallingUser owner,
            List<String> options,
            FileSystemIdentity identity) {}

    /** The program comes {@code from} a package. */
    protected Mkfs(FileSystemType type, String name, String program, String from) {
        this.type = type;
        this.name = name;
        this.program = program;
        this.from = from;
    }

    public final FileSystemType type() {
        return type;
    }

    /** Refuses to go on without a program. */
    public final void checkInstalled() throws UnsupportedException {
        Programs.require(program, from);
    }

    /** The largest sector that Linux could mount it on. */
    public int largestSector() {
        return 4096;
    }

    /** Whether the image may be a file that has no name, which not even a kill can leave behind. */
    public boolean takesNamelessImage() {
        return false;
    }

    public Needed needed() {
        return Needed.ALL;
    }

    /** Whether {@code --from} goes with it. */
    public final boolean canBeFilled() {
        return type instanceof WritableType;
    }

    public abstract FileSystemIdentity.Limits limits();

    /** Each that {@link #canBeFilled} has one. A small file system has little room to spare. */
    public Optional<FolderPlan> newPlan(boolean small) {
        return Optional.empty();
    }

    public abstract void make(Job job) throws IOException;

    /** Called once the image has been copied into the volume. */
    public void finish(Storage volume, Consumer<String> warnings) throws IOException {}

    /** Its name for {@code --fs-type}. */
    @Override
    public final String toString() {
        return name;
    }

    /** Runs the program on the image. The options are separated by spaces, and {@code more} may have some in them. */
    protected final void run(Job job, String options, List<String> more) throws IOException {
        List<String> command =
                new ArrayList<>(List.of((program + " " + options).strip().split(" ")));
        command.addAll(more);
        command.add(job.image().toString());
        runProgram(job, command);
    }

    protected final void runProgram(Job job, List<String> command) throws IOException {
        ProcessBuilder builder = Programs.builder(command);
        builder.environment().putAll(environment(job));
        try {
            Programs.run(builder);
        } catch (IOException e) {
            throw failure("cannot make the " + name + " file system", e);
        }
    }

    /** What its programs get on top of ours. */
    protected Map<String, String> environment(Job job) {
        return Map.of();
    }

    /** A tool's complaint, with a hint only if that is about room. */
    public static UnsupportedException failure(String task, IOException complaint) {
        String message = task + ": " + Failure.reason(complaint);
        if (message.contains("No space left on device") || message.contains("quota exceeded")) {
            return new UnsupportedException(
                    message, "the empty file system is made in TMPDIR, which needs room for its tables");
        }
        return TOO_SMALL.matcher(message).find()
                ? new UnsupportedException(message, "give a larger --size, or a larger disk")
                : new UnsupportedException(message);
    }
}
