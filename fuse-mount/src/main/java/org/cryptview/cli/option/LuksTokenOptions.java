package org.cryptview.cli.option;

import java.util.Optional;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.luks.LuksFormat;
import org.cryptview.encryption.luks.TokenChoice;
import org.cryptview.error.UnsupportedException;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Unlocking through the tokens of a LUKS2 header. */
@HelpHeading(value = "Tokens: TPM2, FIDO2 and smart cards", order = 1)
final class LuksTokenOptions extends FormatSpecificOptions {
    @Option(
            names = "--token-only",
            description =
                    "Unlock through a token, and ask for no passphrase if that fails. With any option of this group,"
                            + " --key-file, --extpass or standard input gives the PIN, if one is needed.")
    private boolean only;

    @Option(names = "--token-id", paramLabel = "N", description = "Try only this token.")
    private @Nullable Integer id;

    @Option(
            names = "--token-type",
            paramLabel = "TYPE",
            description = "Try only tokens of this type, such as systemd-tpm2.")
    private @Nullable String type;

    @Option(names = "--tpm2-device", paramLabel = "PATH", description = "The TPM, as systemd names it (default: auto).")
    private @Nullable String tpm2Device;

    /** A token's passphrase must not be changed, since the token would go on giving the old one. */
    LuksTokenOptions() {
        super(
                ContainerOperation.MOUNT,
                ContainerOperation.READ,
                ContainerOperation.WRITE,
                ContainerOperation.TEST_SECRET,
                ContainerOperation.ADD_KEY,
                ContainerOperation.REMOVE_KEY,
                ContainerOperation.GROW,
                ContainerOperation.VERIFY,
                ContainerOperation.REENCRYPT);
    }

    @Override
    void applyTo(ContainerFormat format, User user) throws UnsupportedException {
        TokenChoice choice = new TokenChoice(
                only, Optional.ofNullable(id), Optional.ofNullable(type), Optional.ofNullable(tpm2Device));
        if (format instanceof LuksFormat luks) {
            luks.setTokens(choice);
        } else if (choice.isGiven()) {
            throw new UnsupportedException("only LUKS2 has tokens");
        }
    }
}
