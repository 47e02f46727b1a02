package org.cryptview.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.cli.option.CipherOptions;
import org.cryptview.cli.option.Converters;
import org.cryptview.cli.option.HelpHeading;
import org.cryptview.cli.option.KdfOptions;
import org.cryptview.cli.option.Takes;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.ReencryptionOptions;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.encryption.CipherChoice;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.ReencryptionRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.cryptview.os.process.Resources;
import org.cryptview.user.StandardStreams;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "reencrypt",
        header = "Give a LUKS2 container a new volume key, or a new cipher, in place.",
        description =
                "The container must be closed. Each key slot needs its passphrase to be kept; --key-slot keeps one,"
                        + " and removes the others. If this is interrupted, run it again: until then the container opens read-only."
                        + " It also finishes what 'cryptsetup reencrypt' has begun.",
        footer = {"  cryptview reencrypt disk.luks", "  cryptview reencrypt old.luks --cipher aes-xts-plain64"})
@Takes(ContainerOperation.REENCRYPT)
final class ReencryptCommand extends AbstractContainerCommand {
    @Option(names = "--force", description = "Begin without asking.")
    private boolean force;

    @Option(
            names = "--other-key-file",
            paramLabel = "FILE",
            description = "The secret of a further key slot; may be repeated. The rest are asked for, or read as lines"
                    + " from standard input.")
    private List<Path> otherKeyFiles = new ArrayList<>();

    @Option(
            names = "--allow-discards",
            description = "Keep the holes of a container that is used with this option. Without it, they are filled.")
    private boolean keepsHoles;

    @Option(names = "--init-only", description = "Change only the header, and leave the data for a later run.")
    private boolean initOnly;

    @Option(names = "--resume-only", description = "Finish a re-encryption, but never begin one.")
    private boolean resumeOnly;

    @Option(
            names = "--hotzone-size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "The most to rewrite in one step: a multiple of 4096. It is never more than 32M.")
    private @Nullable Long hotzoneSize;

    @HelpHeading(value = "Cipher", order = 2)
    @Option(
            names = {"-c", "--cipher"},
            paramLabel = "SPEC",
            completionCandidates = CipherOptions.Examples.class,
            description = "The new cipher (default: the present one).")
    private @Nullable String cipher;

    @HelpHeading(value = "Cipher", order = 2)
    @Option(
            names = {"-s", "--key-size"},
            paramLabel = "BITS",
            description = "The size of the new key (default: the present one, or with --cipher its usual one).")
    private @Nullable Integer keyBits;

    @HelpHeading(value = "Cipher", order = 2)
    @Option(
            names = "--sector-size",
            paramLabel = "BYTES",
            description = "The new unit of encryption, from 512 to 4096.")
    private @Nullable Integer sectorSize;

    @HelpHeading(value = "Cost of guessing the passphrase", order = 2)
    @Option(
            names = "--hash",
            paramLabel = "NAME",
            description = "That of the new slots. Without any option of this group, each slot keeps its cost.")
    private @Nullable String hash;

    @Mixin
    private KdfOptions kdf;

    @Override
    void run(Resources resources) throws IOException {
        if (initOnly && resumeOnly) {
            throw new UnsupportedException("--init-only and --resume-only exclude each other");
        }
        ReencryptionRequest.Steps steps = initOnly
                ? ReencryptionRequest.Steps.INIT_ONLY
                : resumeOnly ? ReencryptionRequest.Steps.RESUME_ONLY : ReencryptionRequest.Steps.ALL;
        ContainerRequest request = request();
        ReencryptionRequest wanted =
                new ReencryptionRequest(options(request.credentials().stretcher()), steps, otherKeyFiles, force);
        StandardStreams.result(request.format().reencrypt(request, wanted, resources));
    }

    private ReencryptionOptions options(KeyStretcher stretcher) throws UnsupportedException {
        ReencryptionOptions options =
                new ReencryptionOptions(stretcher, GcryptAccelerator.everywhere()).keepsHoles(keepsHoles);
        Optional.ofNullable(cipher).map(CipherSpec::parse).ifPresent(options::cipher);
        Optional.ofNullable(sectorSize).ifPresent(options::sectorSize);
        if (keyBits != null) {
            options.keyLength(CipherChoice.keyLength(keyBits));
        }
        if (hotzoneSize != null) {
            options.hotzoneSize(hotzoneSize);
        }
        if (hash != null) {
            options.kdf(kdf.request(stretcher).hash(Hash.named(hash)));
        } else if (kdf.isGiven()) {
            options.kdf(kdf.request(stretcher));
        }
        return options;
    }
}
