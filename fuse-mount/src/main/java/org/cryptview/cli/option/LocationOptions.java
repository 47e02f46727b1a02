package org.cryptview.cli.option;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerLocation;
import org.cryptview.format.ContainerType;
import org.cryptview.format.veracrypt.TcryptChoice;
import org.cryptview.user.User;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a container and its header are. */
public final class LocationOptions {
    @Option(
            names = "--type",
            paramLabel = "TYPE",
            description = "One of ${COMPLETION-CANDIDATES}. All but plain are detected; a new container is luks2."
                    + " Naming it also opens a container whose signature is gone.")
    private @Nullable ContainerType type;

    @Option(
            names = "--header",
            paramLabel = "FILE",
            description = "The LUKS header is in this file, apart from the data.")
    private @Nullable Path header;

    @Option(
            names = "--partition",
            paramLabel = "NAME",
            description = "The container is this partition of a whole disk (by its number), or this logical volume.")
    private @Nullable String partition;

    @Option(
            names = "--start",
            paramLabel = "BYTES",
            converter = Converters.Size.class,
            description = "The container begins at this byte of a larger image.")
    private @Nullable Long start;

    @Option(
            names = "--follow-backing-files",
            description = "Let a disk image lead to files outside its own folder, or to URLs.")
    private boolean followBackingFiles;

    @Option(
            names = "--write-base-image",
            description = "Write to an image even if a snapshot beside it is built on it. That spoils the snapshot.")
    private boolean writeBaseImage;

    @Option(names = "--tcrypt-hidden", description = "VeraCrypt: take the hidden volume.")
    private boolean hidden;

    @Option(names = "--tcrypt-system", description = "VeraCrypt: it is the whole disk that Windows starts from.")
    private boolean system;

    @Option(names = "--tcrypt-backup", description = "VeraCrypt: take the header's copy at the container's end.")
    private boolean backup;

    public ContainerLocation of(String container, User user) throws UnsupportedException {
        if ((hidden || system || backup) && (type == null || !type.isTcrypt())) {
            throw new UnsupportedException(
                    "--tcrypt-hidden, --tcrypt-system and --tcrypt-backup go only with --type tcrypt");
        }
        return new ContainerLocation(
                container,
                followBackingFiles,
                writeBaseImage,
                Optional.ofNullable(type),
                Optional.ofNullable(header),
                Optional.ofNullable(partition),
                start == null ? OptionalLong.empty() : OptionalLong.of(start),
                new TcryptChoice(hidden, system, backup, Optional.empty(), Optional.empty()),
                user);
    }
}
