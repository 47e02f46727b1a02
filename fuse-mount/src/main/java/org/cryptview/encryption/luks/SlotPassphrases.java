package org.cryptview.encryption.luks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import org.cryptview.container.Container;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;
import org.jspecify.annotations.Nullable;

/** Gathers the passphrase of every key slot that is to hold a new volume key. Closing it wipes them. */
final class SlotPassphrases implements AutoCloseable {
    private final ContainerRequest request;
    private final Credentials credentials;
    private final Container header;
    private final TokenUnlock tokens;
    private final SortedSet<Integer> missing;
    private final Map<Integer, Secret> found = new TreeMap<>();
    private @Nullable VolumeKey volumeKey;

    SlotPassphrases(ContainerRequest request, Container header, TokenUnlock tokens, Set<Integer> slots) {
        this.request = request;
        this.credentials = request.credentials();
        this.header = header;
        this.tokens = tokens;
        this.missing = new TreeSet<>(slots);
    }

    /** First the secrets that the user has named, then for each slot that is left its token, or a question. */
    void collect(List<Path> otherKeyFiles) throws IOException {
        SecretSource source = credentials.source();
        if (source.isNamed() && !tokens.areAskedFor()) {
            takeNamed(source, "wrong passphrase: it");
        }
        for (Path file : otherKeyFiles) {
            takeNamed(source.with(file, 0, 0), file.toString());
        }
        while (!missing.isEmpty()) {
            int slot = missing.first();
            Optional<TokenUnlock.Opened> opened = tokens.tryFor(header, OptionalInt.of(slot));
            if (opened.isPresent()) {
                keep(opened.get().passphrase(), opened.get().key());
            } else {
                ask(slot);
            }
        }
    }

    private void takeNamed(SecretSource source, String subject) throws IOException {
        try (Secret passphrase = source.read("Passphrase for " + request.name() + ": ")) {
            int before = missing.size();
            for (int slot : List.copyOf(missing)) {
                opens(slot, passphrase);
            }
            if (missing.size() == before) {
                throw new WrongSecretException(subject + " opens none of the key slots that are to be kept");
            }
        }
    }

    /** An answer that belongs to another of the slots is taken for that one. */
    private void ask(int slot) throws IOException {
        Credentials typed = credentials.with(credentials.source().with(null, 0, 0));
        AtomicBoolean answered = new AtomicBoolean();
        try {
            typed.ask("key slot " + slot + " of " + request.name(), passphrase -> {
                answered.set(true);
                for (int other : List.copyOf(missing)) {
                    if (opens(other, passphrase)) {
                        return other;
                    }
                }
                throw new WrongSecretException("wrong passphrase: it does not open key slot " + slot);
            });
        } catch (UnsupportedException e) {
            if (answered.get()) {
                throw e;
            }
            throw new UnsupportedException(
                    "key slot " + slot + " needs its passphrase to be kept, and " + e.getMessage(),
                    "give it as a line there, or with --other-key-file; --key-slot N keeps one slot, and removes the others");
        }
    }

    private boolean opens(int slot, Secret passphrase) throws IOException {
        try {
            VolumeKey key = header.unlock(passphrase, OptionalInt.of(slot), credentials.stretcher());
            keep(passphrase.copy(), key);
            return true;
        } catch (WrongSecretException e) {
            return false;
        }
    }

    private void keep(Secret passphrase, VolumeKey key) {
        int slot = key.slot().orElseThrow();
        missing.remove(slot);
        found.put(slot, passphrase);
        if (volumeKey != null) {
            volumeKey.close();
        }
        volumeKey = key;
    }

    VolumeKey volumeKey() {
        return requireNonNull(volumeKey);
    }

    Map<Integer, Secret> bySlot() {
        return found;
    }

    @Override
    public void close() {
        found.values().forEach(Secret::close);
        if (volumeKey != null) {
            volumeKey.close();
        }
    }
}
