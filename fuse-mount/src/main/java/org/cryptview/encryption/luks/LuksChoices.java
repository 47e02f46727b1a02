package org.cryptview.encryption.luks;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.LuksOptions;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.encryption.CipherChoice;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.DataGeometry;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.Platform;
import org.cryptview.os.posix.FileKind;
import org.cryptview.source.SourcePart;

/** Turns the user's choices for a new LUKS container into the library's. */
final class LuksChoices {
    private LuksChoices() {}

    static LuksOptions of(ContainerRequest request, NewLuksContainer.Fields fields) throws UnsupportedException {
        CipherChoice choice = request.cipher();
        if (choice.choosesSectorNumbers()) {
            throw new UnsupportedException("--skip, --iv-large-sectors and --generation go only with --type plain");
        }
        LuksOptions options = new LuksOptions()
                .label(fields.label())
                .detached(request.location().header().isPresent());
        Optional<String> cipher = Optional.ofNullable(choice.cipher());
        Optional<Authentication> pair = fields.integrity().map(check -> Authentication.of(cipher, check));
        pair.map(Authentication::spec).or(() -> cipher.map(CipherSpec::parse)).ifPresent(options::cipher);
        if (options.cipher().isCascade()) {
            throw new UnsupportedException("LUKS has no cascades of ciphers", "VeraCrypt has: add --type tcrypt");
        }
        Integer keyBits = choice.keyBits();
        if (keyBits != null) {
            options.keyLength(pair.isPresent() ? withMacKey(pair.get(), keyBits) : CipherChoice.keyLength(keyBits));
        }
        choice.hashName().map(Hash::named).ifPresent(options::hash);
        Optional.ofNullable(choice.offset())
                .ifPresent(sectors -> options.dataOffset(sectors * SectorScheme.CLASSIC_SECTOR));
        Optional.ofNullable(choice.sectorSize()).ifPresent(options::sectorSize);
        request.credentials().slot().ifPresent(options::slot);
        fields.uuid().ifPresent(options::uuid);
        fields.metadataSize().ifPresent(options::metadataSize);
        return options;
    }

    /** As in cryptsetup, {@code --key-size} leaves the MAC's key out. */
    private static int withMacKey(Authentication pair, int bits) throws UnsupportedException {
        List<Integer> good = pair.spec().keyLengths().stream()
                .map(length -> (length - pair.macKeyLength()) * Byte.SIZE)
                .toList();
        if (!good.contains(bits)) {
            throw new UnsupportedException(pair.spec() + " cannot have a key of " + bits + " bits (it takes "
                    + good.stream().map(String::valueOf).collect(joining(", ")) + ")");
        }
        return CipherChoice.keyLength(bits) + pair.macKeyLength();
    }

    /** As in cryptsetup: a disk's own sector size, and in a file 4096 bytes where that suits. */
    static int usualSectorSize(SourcePart sourcePart, int largestSector) throws IOException {
        Optional<Path> file = sourcePart.source().file();
        if (file.isPresent() && Platform.current().disks().isDisk(FileKind.of(file.get()))) {
            return sourcePart.source().sectorSize().orElse(SectorScheme.CLASSIC_SECTOR);
        }
        boolean large = largestSector >= DataGeometry.LARGEST_LINUX_SECTOR
                && sourcePart.part().runs().stream()
                        .allMatch(run -> (run.start() | run.length()) % DataGeometry.LARGEST_LINUX_SECTOR == 0);
        return large ? DataGeometry.LARGEST_LINUX_SECTOR : SectorScheme.CLASSIC_SECTOR;
    }
}
