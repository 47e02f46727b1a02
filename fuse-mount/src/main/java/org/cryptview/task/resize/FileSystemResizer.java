package org.cryptview.task.resize;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.disk.Content;
import org.cryptview.encryption.ContainerLocation;
import org.cryptview.fs.FileSystemState;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fstools.FoundFileSystem;
import org.cryptview.fstools.KnownFileSystems;
import org.cryptview.fstools.Resizer;
import org.cryptview.fstools.Workbench;
import org.cryptview.mount.daemon.TemporaryMount;
import org.cryptview.route.Plaintext;
import org.cryptview.user.PrintableText;
import org.cryptview.user.User;

/** Has a file system's {@link Resizer} work on a plaintext. */
final class FileSystemResizer {
    private final Resizer resizer;
    private final long used;
    private final String container;
    private final TemporaryMount mount;
    private final User user;

    private FileSystemResizer(Resizer resizer, long used, ContainerLocation location) throws IOException {
        this.resizer = resizer;
        this.used = used;
        this.container = Path.of(location.name()).toRealPath().toString();
        this.user = location.user();
        this.mount = new TemporaryMount(user);
    }

    /** Empty for what has none. Says at once what is missing. */
    static Optional<FileSystemResizer> of(Plaintext plaintext, ContainerLocation location) throws IOException {
        Optional<FoundFileSystem> found = growable(plaintext);
        if (found.isEmpty()) {
            return Optional.empty();
        }
        Resizer resizer = found.get().tools().resizer().orElseThrow();
        resizer.checkInstalled();
        FileSystemState state = found.get().state();
        state.checkFits(plaintext.size());
        return Optional.of(new FileSystemResizer(
                resizer, Math.min(plaintext.size(), state.size() + resizer.bytesAfterEnd()), location));
    }

    /** Whether the plaintext holds a file system that we grow, and that ends within so many bytes. */
    static boolean endsWithin(Plaintext plaintext, long size) throws IOException {
        return growable(plaintext).filter(found -> found.state().size() <= size).isPresent();
    }

    /** What to run for anything else. */
    static String advice(Plaintext plaintext, ContainerLocation location) throws IOException {
        String container = PrintableText.word(location.name()) + location.headerOption();
        Optional<String> own = FileSystemTypes.in(plaintext)
                .flatMap(type -> KnownFileSystems.toolsFor(type).howToGrow(container));
        Optional<Content> content = Content.of(plaintext);
        return own.or(() -> content.map(found -> switch (found) {
                    case LVM -> "Run: sudo pvresize \"$(sudo cryptview mount " + container + " volume --loop)\"";
                    case PARTITION_TABLE ->
                        "Run: cryptview mount " + container + " volume, and then fdisk volume/volume.img";
                    default -> "No program is known to grow " + found + ".";
                }))
                .orElse("It holds nothing that is known here.");
    }

    /** The bytes that the file system had. */
    long used() {
        return used;
    }

    void check(Plaintext plaintext) throws IOException {
        resizer.check(plaintext, benchFor(plaintext));
    }

    /** The hint is for a failure. */
    void grow(Plaintext plaintext, String hint) throws IOException {
        resizer.grow(plaintext, benchFor(plaintext), hint);
    }

    private Workbench benchFor(Plaintext plaintext) {
        return new Workbench(container, user, command -> mount.run(plaintext, container, command));
    }

    private static Optional<FoundFileSystem> growable(Plaintext plaintext) throws IOException {
        return FoundFileSystem.in(plaintext)
                .filter(found -> found.tools().resizer().isPresent());
    }
}
