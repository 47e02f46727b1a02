package org.cryptview.user.secret;

import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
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
    public Credentials with(SecretSource otherSource) {
        return new Credentials(otherSource, volumeKey, slot, tries, stretcher);
    }

    /** The slot to act on: the one named, or else the one that gave the key. */
    public int slotMeant(VolumeKey key) throws UnsupportedException {
        return (slot.isEmpty() ? key.slot() : slot)
                .orElseThrow(() -> new UnsupportedException("the volume key belongs to no one slot: add --key-slot"));
    }

    /** The files and folders that the secret may be in. */
    public List<Path> files() {
        return Stream.of(Stream.ofNullable(source.file()), volumeKey.stream(), source.keyFiles().stream())
                .flatMap(files -> files)
                .toList();
    }

    /** One try of a passphrase, which fails with a {@link WrongSecretException} if that does not fit. */
    @FunctionalInterface
    public interface Attempt<T> {
        T with(Secret passphrase) throws IOException;
    }

    /** Reads the passphrase and tries it. On a terminal, a wrong one is asked for again. */
    public <T> T ask(String name, Attempt<T> attempt) throws IOException {
        for (int tried = 1; ; tried++) {
            try (Secret secret = source.read("Passphrase for " + name + ": ")) {
                return attempt.with(secret);
            } catch (WrongSecretException e) {
                if (!source.isTyped() || tried >= tries) {
                    throw e;
                }
                source.user().tell("cryptview: " + e.getMessage());
            }
        }
    }

    /** Unlocks a container whose header is readable, through one key slot or any. */
    public VolumeKey unlock(Container header, String name) throws IOException {
        Optional<VolumeKey> unprotected = withoutSecret(header);
        return unprotected.isPresent()
                ? unprotected.get()
                : ask(name, passphrase -> {
                    try {
                        return header.unlock(passphrase, slot, stretcher);
                    } catch (WrongSecretException wrong) {
                        PassphraseNearMisses.explain(
                                passphrase,
                                other -> header.unlock(other, slot, stretcher).close());
                        throw passphrase.length() == 0
                                ? new WrongSecretException("wrong passphrase: it is empty")
                                : wrong;
                    }
                });
    }

    /** Takes the volume key from its file. The bits are what {@code --key-size} says. */
    public VolumeKey accept(Container header, OptionalInt keyBits) throws IOException {
        if (source.file() != null) {
            source.user().warn("--key-file is not used, since the volume key is given");
        }
        try (Secret key = readVolumeKey(volumeKey.orElseThrow())) {
            return keyBits.isPresent()
                    ? header.accept(key, keyBits.getAsInt(), stretcher)
                    : header.accept(key, stretcher);
        }
    }

    /** A key file that is given is checked all the same. */
    private Optional<VolumeKey> withoutSecret(Container container) throws IOException {
        Optional<VolumeKey> unprotected = container.unlockWithoutSecret();
        if (unprotected.isPresent()) {
            source.user()
                    .warn("the volume is unprotected: anyone can open it, with "
                            + unprotected.get().source());
            if (source.file() == null) {
                return unprotected;
            }
            unprotected.get().close();
        }
        if (source.isTyped()) {
            container.unusualSecret().ifPresent(needed -> source.user().tell("This volume needs " + needed + "."));
        }
        return Optional.empty();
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

    /** Refuses a new secret that would have to come from standard input after its end. */
    public void checkCanFollow(SecretSource next) throws IOException {
        boolean takesAllInput =
                files().contains(Path.of("-")) && source.size() == 0 && !StandardStreams.inputIsTerminal();
        if (takesAllInput && !next.isNamedFile() && next.program().isEmpty()) {
            throw new UnsupportedException(
                    "the old secret takes all of standard input, so the new one cannot follow it",
                    "use --new-keyfile FILE, or give both as lines without --key-file");
        }
    }

    /** The key for a new container: the user's, or a random one. */
    public Secret newVolumeKey(int length) throws IOException {
        return volumeKey.isEmpty() ? Secret.random(length, new SecureRandom()) : readVolumeKey(volumeKey.get());
    }

    private Secret readVolumeKey(Path file) throws IOException {
        return source.with(file, 0, 0).read("Volume key: ");
    }
}
