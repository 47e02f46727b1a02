package org.cryptview.options;

import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.PlainHashing;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.platform.SystemArgon2;
import org.cryptview.terminal.Streams;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The secret that opens a container, and the way from it to the volume key. */
public final class SecretOptions {
    @Option(
            names = {"-d", "--key-file"},
            paramLabel = "FILE",
            description = "Every byte of this file is the secret, newlines too; '-' is standard input."
                    + " Without it, a passphrase is asked for, or read as one line from standard input.")
    private @Nullable Path keyFile;

    @Option(
            names = "--keyfile-offset",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Pass over the start of the key file.")
    private long keyFileOffset;

    @Option(
            names = "--keyfile-size",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "Take only so much of the key file.")
    private long keyFileSize;

    @Option(names = "--volume-key-file", paramLabel = "FILE", description = "The volume key itself is in this file.")
    private @Nullable Path volumeKeyFile;

    @Option(
            names = {"-S", "--key-slot"},
            paramLabel = "N",
            converter = Converters.SmallCount.class,
            description = "The LUKS key slot to use.")
    private @Nullable Integer slot;

    @Option(
            names = {"-T", "--tries"},
            paramLabel = "N",
            converter = Converters.SmallCount.class,
            description = "How often to ask on a terminal (default: ${DEFAULT-VALUE}).")
    private int tries = 3;

    @Option(names = "--no-kdf-limit", description = "Try a key slot however long it asks to take.")
    private boolean noKdfLimit;

    private boolean inputIsFree = true;

    public OptionalInt slot() {
        return slot == null ? OptionalInt.empty() : OptionalInt.of(slot);
    }

    /** The slot to act on: the one named, or else the one that gave the key. */
    public int slotMeant(VolumeKey key) throws UnsupportedException {
        return (slot == null ? key.slot() : slot())
                .orElseThrow(() -> new UnsupportedException("the volume key belongs to no one slot: add --key-slot"));
    }

    /** The files that the secret may be in. */
    public List<Path> files() {
        return Stream.of(keyFile, volumeKeyFile).filter(Objects::nonNull).toList();
    }

    /** For a command that writes the volume key, and so does not read it. */
    public Optional<Path> takeVolumeKeyFileAsOutput() {
        Optional<Path> file = Optional.ofNullable(volumeKeyFile);
        volumeKeyFile = null;
        return file;
    }

    /** Whether the secret takes all of standard input, and leaves no line for a second one. */
    boolean takesAllInput() {
        return files().contains(Path.of("-")) && keyFileSize == 0 && !Streams.inputIsTerminal();
    }

    /** Whether someone would be asked for it. */
    public boolean isTyped() {
        return source().isTyped();
    }

    /** For a command whose data comes from standard input. */
    public void leaveInputAlone() {
        inputIsFree = false;
    }

    public KeyStretcher stretcher() {
        KeyStretcher stretcher = KeyStretcher.standard().with(new SystemArgon2());
        return noKdfLimit ? stretcher.withWorkLimit(Long.MAX_VALUE) : stretcher;
    }

    /**
     * Unlocks a container that has a header, through one key slot or any.
     *
     * @param keyBits what {@code --key-size} says
     */
    public VolumeKey unlock(Container container, Path name, OptionalInt onlySlot, OptionalInt keyBits)
            throws IOException {
        if (volumeKeyFile == null && keyBits.isPresent()) {
            throw new UnsupportedException(
                    "--key-size does not apply: the header gives it",
                    "leave it out; it goes only with --volume-key-file, or with --type plain");
        }
        if (volumeKeyFile != null) {
            if (keyFile != null) {
                Streams.warn("--key-file is not used, since the volume key is given");
            }
            try (Secret key = readVolumeKey(volumeKeyFile)) {
                return keyBits.isPresent()
                        ? container.accept(key, keyBits.getAsInt(), stretcher())
                        : container.accept(key, stretcher());
            }
        }
        Optional<VolumeKey> unprotected = container.unlockWithoutSecret();
        if (unprotected.isPresent()) {
            Streams.warn("the volume is unprotected: anyone can open it, with "
                    + unprotected.get().source());
            if (keyFile == null) {
                return unprotected.get();
            }
            unprotected.get().close();
        }
        if (source().isTyped()) {
            container.unusualSecret().ifPresent(needed -> Streams.say("This volume needs " + needed + "."));
        }
        for (int attempt = 1; ; attempt++) {
            try (Secret secret = source().read("Passphrase for " + name + ": ")) {
                return new Unlocking(container, onlySlot, stretcher()).with(secret);
            } catch (WrongSecretException e) {
                if (!source().isTyped() || attempt >= tries) {
                    throw e;
                }
                Streams.say("cryptview: " + e.getMessage());
            }
        }
    }

    /** A plain volume's key: a key file's first bytes, or a hashed passphrase. */
    Secret plainKey(Path name, int length, Optional<String> hash, boolean isNew) throws IOException {
        if (volumeKeyFile != null) {
            return readVolumeKey(volumeKeyFile);
        }
        if (source().isNamedFile()) {
            if (hash.isPresent() && !hash.get().equals("plain")) {
                Streams.warn("--hash is ignored: a plain volume's key file is the key itself");
            }
            if (keyFileSize != 0 && keyFileSize < length) {
                throw new UnsupportedException("--keyfile-size is less than the key's " + length + " bytes");
            }
            return new SecretSource(keyFile, keyFileOffset, length, inputIsFree).read("");
        }
        String hashName = hash.orElseThrow(() -> new UnsupportedException(
                "a plain volume's passphrase needs --hash", "'--hash plain' takes its bytes as the key"));
        Optional<Hash> function = hashName.equals("plain") ? Optional.empty() : Optional.of(Hash.named(hashName));
        try (Secret passphrase = isNew ? newPassphrase(name) : source().read("Passphrase for " + name + ": ")) {
            return function.isPresent()
                    ? PlainHashing.derive(function.get(), passphrase, length)
                    : Secret.adopt(Arrays.copyOf(passphrase.bytes(), length));
        }
    }

    Secret newPassphrase(Path name) throws IOException {
        return source().readNew("New passphrase for " + name + ": ");
    }

    /** The key for a new LUKS container: the user's, or a random one. */
    Secret newVolumeKey(int length) throws IOException {
        return volumeKeyFile == null ? Secret.random(length, new SecureRandom()) : readVolumeKey(volumeKeyFile);
    }

    private SecretSource source() {
        return new SecretSource(keyFile, keyFileOffset, keyFileSize, inputIsFree);
    }

    private Secret readVolumeKey(Path file) throws IOException {
        return new SecretSource(file, 0, 0, inputIsFree).read("Volume key: ");
    }
}
