package org.cryptview.cli.option;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.encryption.CipherChoice;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerLocation;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.Formats;
import org.cryptview.user.User;
import org.cryptview.user.secret.Credentials;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What every command that takes a container can be told: its format, where it lies, and its secret. */
@HelpHeading(value = "Whole disks and images", order = 4)
public final class ContainerOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Mixin
    private SecretOptions secret;

    @HelpHeading("")
    @Option(
            names = "--type",
            paramLabel = "TYPE",
            description = {
                "One of ${COMPLETION-CANDIDATES}. LUKS and BitLocker are detected; naming one also opens a container whose signature is gone.",
                "New containers: one of ${COMPLETION-CANDIDATES} (default: luks2)."
            })
    private @Nullable ContainerFormat type;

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
            names = "--header",
            paramLabel = "FILE",
            description = "The LUKS header is in this file, apart from the data.")
    private @Nullable Path header;

    @Option(
            names = "--follow-backing-files",
            description = "Let a disk image lead to files outside its own folder, or to URLs.")
    private boolean followBackingFiles;

    @Option(
            names = "--write-base-image",
            description = "Write to an image even if a snapshot beside it is built on it. That spoils the snapshot.")
    private boolean writeBaseImage;

    public SecretOptions secret() {
        return secret;
    }

    /** Standard input is not free where it carries the command's data. */
    public ContainerRequest request(String name, boolean inputIsFree, User user) throws IOException {
        ContainerFormat format = type == null ? Formats.unnamed() : type;
        for (CommandSpec mixin : command.mixins().values()) {
            if (mixin.userObject() instanceof FormatSpecificOptions group) {
                group.applyTo(format, user);
            }
        }
        ContainerOperation operation =
                command.userObject().getClass().getAnnotation(Takes.class).value();
        Optional<Path> headerFile = Optional.ofNullable(header);
        OptionalLong offset = start == null ? OptionalLong.empty() : OptionalLong.of(start);
        ContainerLocation location = new ContainerLocation(
                name, followBackingFiles, writeBaseImage, headerFile, Optional.ofNullable(partition), offset, user);
        Credentials credentials = secret.credentials(format, inputIsFree, user);
        return new ContainerRequest(operation, location, format, CipherChoice.NONE, credentials);
    }
}
