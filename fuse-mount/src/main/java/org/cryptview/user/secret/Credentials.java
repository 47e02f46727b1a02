package org.cryptview.user.secret;

import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.KeyFilePool;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.PlainHashing;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.format.veracrypt.NewHeaderSecret;
import org.cryptview.format.veracrypt.UnsealedHeader;
import org.cryptview.user.StandardStreams;

/**
 * The secret that opens a container, and the way from it to the volume key.
 *
 * @param volumeKey a file with the volume key itself, which then stands in for the secret
 * @param slot the key slot that the user named
 * @param tries how often to ask on a terminal
 */
public record Credentials(
        SecretSource source, Optional<Path> volumeKey, OptionalInt slot, int tries, KeyStretcher stretcher) {
    /** The slot to act on: the one named, or else the one that gave the key. */
    public int slotMeant(VolumeKey key) throws UnsupportedException {
        return (slot.isEmpty() ? key.slot() : slot)
                .orElseThrow(() -> new UnsupportedException("the volume key belongs to no one slot: add --key-slot"));
    }

    /** The files and folders that the secret may be in. */
    public List<Path> files() throws IOException {
        return Stream.of(Stream.ofNullable(source.file()), volumeKey.stream(), source.factors().paths().stream())
                .flatMap(files -> files)
                .toList();
    }

    /** Whether someone would be asked for it. */
    public boolean isTyped() {
        return source.isTyped();
    }

    /**
     * Unlocks a container, through one key slot or any.
     *
     * @param keyBits what {@code --key-size} says
     */
    public Unlocked unlock(Locked locked, String name, OptionalInt onlySlot, OptionalInt keyBits) throws IOException {
        if (volumeKey.isPresent()) {
            return accept(locked, volumeKey.get(), keyBits);
        }
        if (keyBits.isPresent()) {
            throw new UnsupportedException(
                    "--key-size does not apply: the header gives it",
                    "leave it out; it goes only with --volume-key-file, or with --type plain");
        }
        Optional<Unlocked> unprotected = locked.header().isEmpty()
                ? Optional.empty()
                : withoutSecret(locked.header().get());
        if (unprotected.isPresent()) {
            return unprotected.get();
        }
        // A key file may be a pipe, which can be read only once.
        try (KeyFilePool pool = source.factors().pool()) {
            return ask(locked, name, onlySlot, pool);
        }
    }

    private Unlocked ask(Locked locked, String name, OptionalInt onlySlot, KeyFilePool pool) throws IOException {
        for (int attempt = 1; ; attempt++) {
            try (Secret secret = source.read("Passphrase for " + name + ": ")) {
                return unlocking(locked, onlySlot, pool).with(secret);
            } catch (WrongSecretException e) {
                if (!source.isTyped() || attempt >= tries) {
                    throw e;
                }
                source.user().tell("cryptview: " + e.getMessage());
            }
        }
    }

    /** Opens a VeraCrypt header that is to be written again under the same secret. */
    public UnsealedHeader unseal(Locked locked, String name) throws IOException {
        try (KeyFilePool pool = source.factors().pool();
                Secret passphrase = source.read("Passphrase for " + name + ": ")) {
            return unlocking(locked, slot, pool).unseal(passphrase);
        }
    }

    /** Asks for the PIM, if that is wanted. */
    private Unlocking unlocking(Locked locked, OptionalInt onlySlot, KeyFilePool pool) throws IOException {
        return new Unlocking(locked, onlySlot, pool, source.factors().tune(stretcher, source), source.user());
    }

    private Unlocked accept(Locked locked, Path file, OptionalInt keyBits) throws IOException {
        Container container = locked.header()
                .orElseThrow(
                        () -> new UnsupportedException(
                                "the volume key alone does not open this container: its header is encrypted",
                                "with what 'cryptview info' said of it, it opens as --type plain; docs/formats.md has the command"));
        if (source.file() != null) {
            source.user().warn("--key-file is not used, since the volume key is given");
        }
        try (Secret key = readVolumeKey(file)) {
            return new Unlocked(
                    container,
                    keyBits.isPresent()
                            ? container.accept(key, keyBits.getAsInt(), stretcher)
                            : container.accept(key, stretcher));
        }
    }

    /** A key file that is given is checked all the same. */
    private Optional<Unlocked> withoutSecret(Container container) throws IOException {
        Optional<VolumeKey> unprotected = container.unlockWithoutSecret();
        if (unprotected.isPresent()) {
            source.user()
                    .warn("the volume is unprotected: anyone can open it, with "
                            + unprotected.get().source());
            if (source.file() == null) {
                return Optional.of(new Unlocked(container, unprotected.get()));
            }
            unprotected.get().close();
        }
        if (source.isTyped()) {
            container.unusualSecret().ifPresent(needed -> source.user().tell("This volume needs " + needed + "."));
        }
        return Optional.empty();
    }

    /** A plain volume's key: a key file's first bytes, or a hashed passphrase. */
    public Secret plainKey(String name, int length, Optional<String> hash, boolean isNew) throws IOException {
        if (volumeKey.isPresent()) {
            return readVolumeKey(volumeKey.get());
        }
        if (source.isNamedFile()) {
            if (hash.isPresent() && !hash.get().equals("plain")) {
                source.user().warn("--hash is ignored: a plain volume's key file is the key itself");
            }
            if (source.size() != 0 && source.size() < length) {
                throw new UnsupportedException("--keyfile-size is less than the key's " + length + " bytes");
            }
            return source.with(source.file(), source.offset(), length).read("");
        }
        String hashName = hash.orElseThrow(() -> new UnsupportedException(
                "a plain volume's passphrase needs --hash", "'--hash plain' takes its bytes as the key"));
        Optional<Hash> function = hashName.equals("plain") ? Optional.empty() : Optional.of(Hash.named(hashName));
        try (Secret passphrase = isNew ? newPassphrase(name) : source.read("Passphrase for " + name + ": ")) {
            return function.isPresent()
                    ? PlainHashing.derive(function.get(), passphrase, length)
                    : Secret.adopt(Arrays.copyOf(passphrase.bytes(), length));
        }
    }

    /** The first passphrase of a new container. */
    public Secret newPassphrase(String name) throws IOException {
        return source.readNew("New passphrase for " + name + ": ");
    }

    /** A further passphrase, which is read after the present one. */
    public Secret nextPassphrase(SecretSource next) throws IOException {
        checkCanFollow(next);
        return next.readNew("New passphrase: ");
    }

    /** The same for a VeraCrypt header. */
    public NewHeaderSecret nextHeaderSecret(SecretSource next) throws IOException {
        checkCanFollow(next);
        return NewHeaderSecret.fresh(next, "New passphrase: ", stretcher);
    }

    private void checkCanFollow(SecretSource next) throws IOException {
        boolean takesAllInput =
                files().contains(Path.of("-")) && source.size() == 0 && !StandardStreams.inputIsTerminal();
        if (takesAllInput && !next.isNamedFile() && next.program().isEmpty()) {
            throw new UnsupportedException(
                    "the old secret takes all of standard input, so the new one cannot follow it",
                    "use --new-keyfile FILE, or give both as lines without --key-file");
        }
    }

    /** The key for a new LUKS container: the user's, or a random one. */
    public Secret newVolumeKey(int length) throws IOException {
        return volumeKey.isEmpty() ? Secret.random(length, new SecureRandom()) : readVolumeKey(volumeKey.get());
    }

    private Secret readVolumeKey(Path file) throws IOException {
        return source.with(file, 0, 0).read("Volume key: ");
    }
}
