package org.cryptview.encryption.luks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import org.cryptview.container.Container;
import org.cryptview.container.Token;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.user.User;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;

/**
 * Gets a key slot's passphrase from a token, such as a TPM. Tokens that need no PIN are tried first.
 *
 * <p>A token locks after a few wrong PINs. So each PIN that is read goes to one token, once, and no other spelling of it is
 * tried.
 */
final class TokenUnlock {
    /** It marks the slot of a passphrase that systemd has made up, and has no plug-in. */
    private static final String RECOVERY = "systemd-recovery";

    private final TokenChoice choice;
    private final ContainerRequest request;
    private final User user;
    private boolean hasReadPin;

    /** Both are the caller's to close. */
    record Opened(Secret passphrase, VolumeKey key) {}

    TokenUnlock(TokenChoice choice, ContainerRequest request) {
        this.choice = choice;
        this.request = request;
        this.user = request.user();
    }

    static String nameOf(Token token) {
        return "token " + token.id() + " (" + token.type() + ")";
    }

    boolean areAskedFor() {
        return choice.isGiven();
    }

    /** Empty if a passphrase is to be read instead. Unasked, tokens are tried only for a person who has named no secret. */
    Optional<VolumeKey> unlock(Container header) throws IOException {
        Credentials credentials = request.credentials();
        if (areAskedFor() && credentials.volumeKey().isPresent()) {
            throw new UnsupportedException("the key comes from a token or from --volume-key-file, not from both");
        }
        boolean unasked = credentials.source().isTyped()
                && credentials.files().isEmpty()
                && request.operation() != ContainerOperation.REMOVE_KEY;
        if (areAskedFor() && candidates(header, credentials.slot()).isEmpty()) {
            giveUp(
                    List.of(new UnsupportedException(request.name() + " has no token that fits the options")),
                    choice.only());
        }
        Optional<Opened> opened =
                areAskedFor() || unasked ? open(header, credentials.slot(), choice.only()) : Optional.empty();
        opened.ifPresent(both -> both.passphrase().close());
        return opened.map(Opened::key);
    }

    /** For a slot whose passphrase is needed, and may still be typed. */
    Optional<Opened> tryFor(Container header, OptionalInt slot) throws IOException {
        return open(header, slot, false);
    }

    private List<Token> candidates(Container header, OptionalInt slot) throws IOException {
        if (!header.info().type().equals("luks2")) {
            return List.of();
        }
        boolean named = slot.isPresent() || choice.id().isPresent();
        Set<Integer> usable = header.info().keys().stream()
                .filter(key -> named || !"ignore".equals(key.details().get("priority")))
                .map(key -> Integer.valueOf(key.id()))
                .filter(number -> slot.orElse(number) == number)
                .collect(Collectors.toSet());
        return header.keySlots().tokens().stream()
                .filter(token -> choice.allows(token) && !token.type().equals(RECOVERY))
                .map(token -> new Token(
                        token.id(),
                        token.type(),
                        token.slots().stream().filter(usable::contains).toList()))
                .filter(token -> !token.slots().isEmpty())
                .toList();
    }

    private Optional<Opened> open(Container header, OptionalInt slot, boolean lastResort) throws IOException {
        List<Token> candidates = candidates(header, slot);
        if (candidates.isEmpty()) {
            return Optional.empty();
        }
        List<ContainerException> failures = new ArrayList<>();
        List<Token> wantingPin = new ArrayList<>();
        try (TokenPlugins plugins = new TokenPlugins(header.keySlots(), choice, request)) {
            for (Token token : candidates) {
                try {
                    Optional<Secret> passphrase = plugins.passphrase(token, Optional.empty());
                    if (passphrase.isPresent()) {
                        return Optional.of(openSlot(header, token, passphrase.get()));
                    }
                    wantingPin.add(token);
                } catch (ContainerException e) {
                    failures.add(e);
                }
            }
            for (Token token : wantingPin) {
                try (Secret pin = readPin(token)) {
                    Secret passphrase = plugins.passphrase(token, Optional.of(pin))
                            .orElseThrow(() -> new WrongSecretException("wrong PIN for " + nameOf(token)));
                    return Optional.of(openSlot(header, token, passphrase));
                } catch (ContainerException e) {
                    failures.add(e);
                }
            }
        }
        giveUp(failures, lastResort);
        return Optional.empty();
    }

    /** A file may end its PIN with a newline, which no PIN has, and which would cost a try. */
    private Secret readPin(Token token) throws IOException {
        SecretSource source = request.credentials().source();
        SecretSource from = areAskedFor() && !hasReadPin ? source : source.with(null, 0, 0);
        if (!from.isTyped() && (hasReadPin || !areAskedFor())) {
            throw new UnsupportedException(nameOf(token) + " needs a PIN", "name it with --token-id " + token.id());
        }
        hasReadPin = true;
        try (Secret read = from.read("PIN for " + nameOf(token) + " of " + request.name() + ": ")) {
            int end = read.length();
            while (end > 0 && (read.bytes()[end - 1] == '\n' || read.bytes()[end - 1] == '\r')) {
                end--;
            }
            if (end == 0) {
                throw new WrongSecretException("no PIN was given for " + nameOf(token));
            }
            return read.slice(0, end);
        }
    }

    private Opened openSlot(Container header, Token token, Secret passphrase) throws IOException {
        try (passphrase) {
            for (int slot : token.slots()) {
                try (VolumeKey key = header.unlock(
                        passphrase, OptionalInt.of(slot), request.credentials().stretcher())) {
                    String source = nameOf(token) + " and " + key.source();
                    return new Opened(
                            passphrase.copy(), new VolumeKey(key.secret().copy(), source, key.slot()));
                } catch (WrongSecretException next) {
                    // The token may serve several slots.
                }
            }
        }
        throw new WrongSecretException("what " + nameOf(token) + " gives opens none of its key slots");
    }

    /** Tells of each failure. One of them is thrown instead if nothing is left to try: a script has one secret. */
    private void giveUp(List<ContainerException> failures, boolean lastResort) throws ContainerException {
        boolean ends =
                lastResort || (hasReadPin && !request.credentials().source().isTyped());
        Optional<ContainerException> thrown = failures.stream()
                .filter(failure -> ends)
                .max(Comparator.comparing(failure -> failure instanceof WrongSecretException));
        for (ContainerException failure : failures) {
            if (!thrown.equals(Optional.of(failure))) {
                user.tell("cryptview: " + failure.getMessage());
                failure.hint().ifPresent(hint -> user.tell("hint: " + hint));
            }
        }
        if (thrown.isPresent()) {
            throw thrown.get();
        }
    }
}
