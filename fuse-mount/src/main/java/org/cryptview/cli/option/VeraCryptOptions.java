package org.cryptview.cli.option;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.Formats;
import org.cryptview.encryption.veracrypt.Pim;
import org.cryptview.encryption.veracrypt.VeraCryptFormat;
import org.cryptview.error.UnsupportedException;
import org.cryptview.user.User;
import org.cryptview.user.secret.SecretSource;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of VeraCrypt and TrueCrypt volumes. */
@HelpHeading(value = "VeraCrypt", order = 5)
final class VeraCryptOptions {
    private VeraCryptOptions() {}

    /** Which header is meant. */
    static final class Header extends FormatSpecificOptions {
        @Option(names = "--tcrypt-hidden", description = "Take the hidden volume.")
        private boolean hidden;

        @Option(names = "--tcrypt-system", description = "It is the whole disk that Windows starts from.")
        private boolean system;

        @Option(names = "--tcrypt-backup", description = "Take the header's copy at the container's end.")
        private boolean backup;

        Header() {
            super(any -> true, new VeraCryptFormat("truecrypt")::supports);
        }

        @Override
        void applyTo(ContainerFormat format, User user) throws UnsupportedException {
            if (format instanceof VeraCryptFormat veraCrypt) {
                veraCrypt.chooseHeader(hidden, system, backup);
            } else if (hidden || system || backup) {
                throw new UnsupportedException(
                        "--tcrypt-hidden, --tcrypt-system and --tcrypt-backup go only with --type tcrypt");
            }
        }
    }

    /** The PIM that a volume has, or that a new one is to get. */
    static final class PresentPim extends FormatSpecificOptions {
        @Option(
                names = "--veracrypt-pim",
                paramLabel = "N",
                description = "The secret number that sets the cost of unlocking.")
        private @Nullable Integer pim;

        @Option(names = "--veracrypt-query-pim", description = "Read that number after the passphrase.")
        private boolean asked;

        PresentPim() {
            super(any -> true, new VeraCryptFormat("veracrypt")::supports);
        }

        @Override
        void applyTo(ContainerFormat format, User user) throws UnsupportedException {
            apply(new Pim(pim, asked), format, VeraCryptFormat::setPim);
        }
    }

    /** The PIM that replaces it. */
    static final class NewPim extends FormatSpecificOptions {
        @Option(
                names = "--new-veracrypt-pim",
                paramLabel = "N",
                description = "The new PIM, or 0 for none (default: the present one).")
        private @Nullable Integer pim;

        @Option(names = "--new-veracrypt-query-pim", description = "Read that number after the new passphrase.")
        private boolean asked;

        NewPim() {
            super(
                    Set.of(ContainerOperation.CHANGE_SECRET, ContainerOperation.ADD_KEY)::contains,
                    ContainerOperation.CHANGE_SECRET::equals);
        }

        @Override
        void applyTo(ContainerFormat format, User user) throws UnsupportedException {
            apply(new Pim(pim, asked), format, VeraCryptFormat::setNewPim);
        }
    }

    private static void apply(Pim pim, ContainerFormat format, BiConsumer<VeraCryptFormat, Pim> setter)
            throws UnsupportedException {
        if (format instanceof VeraCryptFormat veraCrypt) {
            if (pim.given() != null && pim.asked()) {
                throw new UnsupportedException("a PIM is given or asked for, so its two options exclude each other");
            }
            setter.accept(veraCrypt, pim);
        } else if (pim.isUsed()) {
            throw Formats.noSecondFactors();
        }
    }

    /** Narrows the search for the header, in the commands that take no other option about the cipher. */
    static final class Search extends FormatSpecificOptions {
        @Option(names = "--hash", paramLabel = "NAME", description = "Try only this hash.")
        private @Nullable String hash;

        @Option(
                names = {"-c", "--cipher"},
                paramLabel = "NAME",
                description = "Try only ciphers with this in their name.")
        private @Nullable String cipher;

        Search() {
            super(ContainerOperation.TEST_SECRET, ContainerOperation.COPY_HEADER);
        }

        @Override
        void applyTo(ContainerFormat format, User user) throws UnsupportedException {
            if (format instanceof VeraCryptFormat veraCrypt) {
                veraCrypt.narrow(hash, cipher);
            } else if (hash != null || cipher != null) {
                throw new UnsupportedException("here, --hash and --cipher go only with --type tcrypt");
            }
        }
    }

    /** The secret of a hidden volume that writes to the outer one must not reach. */
    static final class HiddenVolume extends FormatSpecificOptions {
        @Option(
                names = "--protect-hidden",
                description = "Also read the hidden volume's passphrase, and fail writes that would reach it.")
        private boolean protect;

        @Option(
                names = "--hidden-key-file",
                paramLabel = "FILE",
                description = "A key file of that volume. It may be repeated.")
        private List<Path> keyFiles = new ArrayList<>();

        @Option(names = "--hidden-extpass", paramLabel = "COMMAND", description = "Prints that volume's passphrase.")
        private @Nullable String program;

        @Option(names = "--hidden-veracrypt-pim", paramLabel = "N", description = "That volume's PIM.")
        private @Nullable Integer pim;

        HiddenVolume() {
            super(ContainerOperation.MOUNT, ContainerOperation.WRITE);
        }

        @Override
        void applyTo(ContainerFormat format, User user) throws IOException {
            if (protect && format instanceof VeraCryptFormat veraCrypt && veraCrypt.isOuterVolume()) {
                veraCrypt.protectHiddenVolume(
                        new SecretSource(null, 0, 0, Optional.ofNullable(program), keyFiles, true, user), pim);
            } else if (protect || !keyFiles.isEmpty() || program != null || pim != null) {
                throw new UnsupportedException(
                        "a hidden volume's secret goes with --protect-hidden, and that with the outer volume of --type tcrypt");
            }
        }
    }
}
