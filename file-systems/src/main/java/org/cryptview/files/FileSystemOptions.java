package org.cryptview.files;

import java.util.Optional;
import java.util.function.Consumer;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.TcryptOptions;

/** How a container's files are to be opened. By default they are only read, and the only container and the only file system in it are taken. */
public final class FileSystemOptions {
    boolean writable;
    boolean discards;
    Optional<String> partition = Optional.empty();
    Optional<String> inside = Optional.empty();
    Optional<String> subvolume = Optional.empty();
    Optional<TcryptOptions> veraCrypt = Optional.empty();
    KeyStretcher stretcher = KeyStretcher.standard();
    Consumer<String> warnings = warning -> System.getLogger("org.cryptview").log(System.Logger.Level.WARNING, warning);

    /** All defaults. */
    public FileSystemOptions() {}

    /** Sets whether the files may be changed. A file system that a crash has left is then recovered first. */
    public FileSystemOptions writable(boolean wanted) {
        writable = wanted;
        return this;
    }

    /** Sets whether freed sectors read as zeros. That is needed for a container that has been mounted with {@code --allow-discards}. */
    public FileSystemOptions allowDiscards(boolean allowed) {
        discards = allowed;
        return this;
    }

    /** Names the partition, by its number, or the logical volume that the container is. */
    public FileSystemOptions partition(String name) {
        partition = Optional.of(name);
        return this;
    }

    /** Names the partition or the logical volume within the plaintext that has the files. */
    public FileSystemOptions inside(String name) {
        inside = Optional.of(name);
        return this;
    }

    /** Names the subvolume to show in place of the default one, by its path. "/" is the top, which holds them all. */
    public FileSystemOptions subvolume(String path) {
        subvolume = Optional.of(path);
        return this;
    }

    /** Takes the container as VeraCrypt's or TrueCrypt's, which have no signature to be recognised by. */
    public FileSystemOptions veraCrypt(TcryptOptions search) {
        veraCrypt = Optional.of(search);
        return this;
    }

    /** Sets what turns the secret into a key: for a PIM, another limit on the cost, or a faster Argon2. */
    public FileSystemOptions stretcher(KeyStretcher other) {
        stretcher = other;
        return this;
    }

    /** Sets what is told that a file system was not unmounted cleanly, and the like. By default that is the logger "org.cryptview". */
    public FileSystemOptions warnings(Consumer<String> listener) {
        warnings = listener;
        return this;
    }
}
