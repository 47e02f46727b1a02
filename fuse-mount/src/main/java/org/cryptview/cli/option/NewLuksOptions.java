package org.cryptview.cli.option;

import java.util.Optional;
import java.util.UUID;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.luks.LuksFormat;
import org.cryptview.encryption.luks.NewLuksContainer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What only the header of a new LUKS container has. */
@HelpHeading(value = "LUKS", order = 3)
final class NewLuksOptions extends FormatSpecificOptions {
    @Option(names = "--uuid", paramLabel = "UUID", description = "Default: random.")
    private @Nullable UUID uuid;

    @Option(names = "--label", paramLabel = "TEXT", description = "LUKS2: a name of up to 47 bytes.")
    private String label = "";

    @Option(
            names = "--luks2-metadata-size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "LUKS2: the size of each header copy, from 16K (the default) to 4M.")
    private @Nullable Long metadataSize;

    @HelpHeading("")
    @Option(
            names = {"-I", "--integrity"},
            paramLabel = "NAME",
            description =
                    "LUKS2: notice changes to the data. Take hmac-sha256, whose cipher is aes-xts-random unless you name one;"
                            + " there are also hmac-sha512, aead and poly1305. The whole container is written.")
    private @Nullable String integrity;

    NewLuksOptions() {
        super(ContainerOperation.CREATE);
    }

    @Override
    void applyTo(ContainerFormat format, User user) throws UnsupportedException {
        Optional<String> check = Optional.ofNullable(integrity).filter(name -> !name.equals("none"));
        if (check.isPresent() && !"luks2".startsWith(format.type())) {
            throw new UnsupportedException("only LUKS2 has integrity protection");
        }
        if (format instanceof LuksFormat luks) {
            luks.setFields(new NewLuksContainer.Fields(
                    Optional.ofNullable(uuid), label, Optional.ofNullable(metadataSize), check));
        } else if (uuid != null || !label.isEmpty() || metadataSize != null) {
            format.refuseHeaderFields();
        }
    }
}
