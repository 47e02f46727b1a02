package org.cryptview.formats.bitlocker;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.formats.bitlocker.Protector.Kind;

/** The way from a secret, through a protector and the master key, to the volume key. */
final class Keychain {
    private final Metadata metadata;
    private final List<Protector> protectors;

    Keychain(Metadata metadata) throws DamagedException {
        this.metadata = metadata;
        this.protectors = Protector.listedIn(metadata);
    }

    List<Protector> protectors() {
        return protectors;
    }

    Optional<VolumeKey> withoutSecret() throws ContainerException {
        Optional<VolumeKey> key = tryAll(Kind.CLEAR_KEY, Optional.of(Secret.adopt(new byte[0])));
        return key.isEmpty() && metadata.state() == Metadata.DECRYPTED
                ? Optional.of(new VolumeKey(Secret.adopt(new byte[0]), "no key, as the volume has been decrypted"))
                : key;
    }

    VolumeKey unlock(Secret secret) throws ContainerException {
        if (Stream.of(Kind.PASSWORD, Kind.RECOVERY_PASSWORD, Kind.STARTUP_KEY)
                .allMatch(kind -> all(kind).isEmpty())) {
            return withoutSecret()
                    .orElseThrow(() -> new UnsupportedException(
                            "none of the volume's protectors works outside Windows",
                            "add one there: manage-bde -protectors -add C: -RecoveryPassword"));
        }
        Optional<Secret> startupKey = Protector.startupKeyIn(secret);
        if (startupKey.isPresent()) {
            return tryAll(Kind.STARTUP_KEY, startupKey).orElseThrow(() -> wrong(Kind.STARTUP_KEY, Optional.empty()));
        }
        try (TypedSecret typed = new TypedSecret(secret)) {
            Optional<VolumeKey> key = tryAll(Kind.RECOVERY_PASSWORD, typed.asRecoveryPassword());
            key = key.isPresent() ? key : tryAll(Kind.PASSWORD, typed.asPassword());
            return key.orElseThrow(() -> typed.resemblesRecoveryPassword()
                    ? wrong(Kind.RECOVERY_PASSWORD, typed.recoveryPasswordFault())
                    : wrong(Kind.PASSWORD, Optional.empty()));
        }
    }

    /** What will do, for a volume that has no password. */
    Optional<String> unusualSecret() {
        String usable = Stream.of(Kind.RECOVERY_PASSWORD, Kind.STARTUP_KEY)
                .filter(kind -> !all(kind).isEmpty())
                .map(kind -> "its " + kind + (kind == Kind.STARTUP_KEY ? ", a .BEK file (" : " (") + ids(kind) + ")")
                .collect(joining(" or "));
        return usable.isEmpty()
                        || !all(Kind.PASSWORD).isEmpty()
                        || !all(Kind.CLEAR_KEY).isEmpty()
                ? Optional.empty()
                : Optional.of(usable);
    }

    private WrongSecretException wrong(Kind kind, Optional<String> fault) {
        String cause = fault.orElse(all(kind).isEmpty() ? "the volume has none" : "it does not open the volume");
        Optional<String> hint = kind == Kind.PASSWORD || all(kind).isEmpty()
                ? unusualSecret().map(secret -> "it needs " + secret)
                : Optional.of("the right one has the " + ids(kind));
        return new WrongSecretException("wrong " + kind + ": " + cause, hint.orElse(null));
    }

    private String ids(Kind kind) {
        return "ID "
                + all(kind).stream().map(protector -> protector.id().toString()).collect(joining(" or "));
    }

    private List<Protector> all(Kind kind) {
        return protectors.stream().filter(protector -> protector.kind() == kind).toList();
    }

    /** Wipes the input. */
    private Optional<VolumeKey> tryAll(Kind kind, Optional<Secret> input) throws ContainerException {
        if (input.isEmpty()) {
            return Optional.empty();
        }
        try (Secret secret = input.get()) {
            for (Protector protector : all(kind)) {
                Optional<Secret> opened = protector.open(secret);
                if (opened.isPresent()) {
                    try (Secret masterKey = opened.get()) {
                        return Optional.of(new VolumeKey(volumeKey(masterKey), protector.toString()));
                    }
                }
            }
        }
        return Optional.empty();
    }

    private Secret volumeKey(Secret masterKey) throws ContainerException {
        metadata.checkSeal(masterKey);
        Entry sealed = Entry.first(metadata.entries(), Entry.ROLE_VOLUME_KEY, Entry.SEALED)
                .orElseThrow(() -> BitLockerStructures.damaged("its metadata holds no volume key"));
        try (Secret key = sealed.unseal(masterKey)
                .orElseThrow(() -> BitLockerStructures.damaged("the master key does not open the volume key"))) {
            return metadata.method()
                    .packed(key)
                    .orElseThrow(() -> BitLockerStructures.damaged("the volume key's length does not suit its method"));
        }
    }
}
