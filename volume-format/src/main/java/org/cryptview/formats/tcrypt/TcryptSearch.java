package org.cryptview.formats.tcrypt;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.container.Container;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Locked;
import org.cryptview.container.TcryptOptions;
import org.cryptview.container.Unlocked;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.storage.Storage;

/** Finds the function and the cipher under which a header has its magic. */
public final class TcryptSearch implements Locked {
    /** What one cipher takes, and what one run of SHA-512's rounds gives. */
    private static final int SHORT_KEY = 64;

    private final Storage headers;
    private final Storage data;
    private final TcryptOptions options;
    private final List<Spot> spots;
    private final List<Cascade> cascades;

    public TcryptSearch(Storage headers, Storage data, TcryptOptions options) throws UnsupportedException {
        this.headers = headers;
        this.data = data;
        this.options = options;
        this.spots = Spot.meant(options).stream()
                .filter(spot -> spot != Spot.HIDDEN || headers.size() > Header.LENGTH)
                .filter(spot ->
                        spot.in(headers.size()) >= 0 && spot.in(headers.size()) + Header.LENGTH <= headers.size())
                .toList();
        this.cascades = Cascade.ALL.stream()
                .filter(cascade -> cascade.toString().contains(options.cipher().toLowerCase(Locale.ROOT)))
                .toList();
        if (spots.isEmpty()) {
            throw new UnsupportedException(headers.size() + " bytes are too few to hold that VeraCrypt header");
        }
        if (cascades.isEmpty()) {
            throw new UnsupportedException("VeraCrypt has no cipher " + options.cipher(), "it has " + Cascade.names());
        }
        if (derivations(0).isEmpty()) {
            throw new UnsupportedException(
                    "VeraCrypt has no hash " + options.hash(), "it has " + String.join(", ", Derivation.VERACRYPT));
        }
    }

    @Override
    public Optional<Container> header() {
        return Optional.empty();
    }

    @Override
    public Unlocked unlock(Secret passphrase, OptionalInt slot, KeyStretcher stretcher) throws IOException {
        if (slot.isPresent()) {
            throw new UnsupportedException("a VeraCrypt volume has no key slots");
        }
        if (passphrase.length() > TcryptOptions.LONGEST_PASSPHRASE) {
            throw new WrongSecretException(
                    "wrong passphrase: VeraCrypt's have at most " + TcryptOptions.LONGEST_PASSPHRASE + " bytes");
        }
        List<Race.Attempt> usual = new ArrayList<>();
        List<Race.Attempt> cheap = new ArrayList<>();
        List<Race.Attempt> others = new ArrayList<>();
        List<Race.Attempt> last = new ArrayList<>();
        for (Spot spot : spots) {
            byte[] sealed = headers.read(spot.in(headers.size()), Header.LENGTH).array();
            for (Derivation derivation : derivations(stretcher.pim().orElse(0))) {
                Attempt attempt = new Attempt(spot, sealed, derivation, Derivation.LENGTH, stretcher);
                if (derivation.isTrueCrypt()) {
                    cheap.add(attempt);
                } else if (spot != Spot.OLD_HIDDEN) {
                    (derivation.isVeryCostly() ? last : others).add(attempt);
                    if (derivation.name().equals(Derivation.USUAL)) {
                        usual.add(new Attempt(spot, sealed, derivation, SHORT_KEY, stretcher));
                    }
                }
            }
        }
        return Race.run(List.of(usual, cheap, others, last), passphrase, options.progress())
                .orElseThrow(this::wrongSecret);
    }

    private List<Derivation> derivations(int pim) {
        String wanted = options.hash().toLowerCase(Locale.ROOT).replace("streebog", "stribog");
        return Derivation.all(pim, options.systemStart().isPresent()).stream()
                .filter(derivation -> derivation.name().contains(wanted))
                .toList();
    }

    /** It says the same of every volume. */
    private WrongSecretException wrongSecret() {
        boolean narrowed = !(options.hash() + options.cipher()).isEmpty();
        return new WrongSecretException(
                "wrong passphrase, or no VeraCrypt or TrueCrypt volume"
                        + (narrowed ? " with that --hash and --cipher" : ""),
                "it may need a PIM (--veracrypt-pim) or key files (--key-file), or be a hidden volume (--tcrypt-hidden) or a system disk (--tcrypt-system);"
                        + " if its start is damaged or still being encrypted, try --tcrypt-backup;"
                        + " the CBC volumes of TrueCrypt before 4.1 are not supported");
    }

    /** One function, with every cipher that so long a key is enough for. */
    private final class Attempt implements Race.Attempt {
        private final Spot spot;
        private final byte[] sealed;
        private final Derivation derivation;
        private final int length;
        private final KeyStretcher stretcher;

        Attempt(Spot spot, byte[] sealed, Derivation derivation, int length, KeyStretcher stretcher) {
            this.spot = spot;
            this.sealed = sealed;
            this.derivation = derivation;
            this.length = length;
            this.stretcher = stretcher;
        }

        @Override
        public String name() {
            return derivation.name();
        }

        @Override
        public Optional<Unlocked> run(Secret secret) throws IOException {
            try (Secret derived = derivation.derive(secret, Arrays.copyOf(sealed, Header.SALT), length, stretcher)) {
                for (Cascade cascade : cascades) {
                    if (cascade.areaLength() <= length && (cascade.isXts() || derivation.isTrueCrypt())) {
                        Optional<Unlocked> unlocked = open(cascade, derived);
                        if (unlocked.isPresent()) {
                            return unlocked;
                        }
                    }
                }
            }
            return Optional.empty();
        }

        private Optional<Unlocked> open(Cascade cascade, Secret derived) throws IOException {
            try (Secret plain = cascade.apply(false, derived, sealed)) {
                Optional<Header> found = Header.parse(plain.bytes());
                if (found.isPresent() && headers.size() == Header.LENGTH) {
                    found.get().checkBelongsAt(spot);
                }
                return found.map(header -> new Unlocked(
                        new TcryptContainer(
                                header,
                                spot,
                                cascade,
                                derivation,
                                headers,
                                new Placement.Medium(
                                        data.size(), options.systemStart().orElse(0))),
                        new VolumeKey(
                                cascade.keyFrom(plain.bytes(), Header.KEYS_AT),
                                (spot.isHidden() ? "the hidden volume's " : "the ")
                                        + (spot.isBackup() ? "backup header" : "header"))));
            } catch (ContainerException e) {
                throw new Race.Refusal(e);
            }
        }
    }
}
