package org.cryptview.encryption.plain;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.PlainHashing;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.encryption.CipherChoice;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.DataGeometry;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.encryption.NewContainer;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.encryption.PartFinder;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;
import org.cryptview.user.User;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;

/** A plain dm-crypt volume. It has no header: the user gives the cipher, and its secret is its key. */
public class PlainFormat extends ContainerFormat {
    public PlainFormat() {
        super(
                "plain",
                "plain",
                ContainerOperation.MOUNT,
                ContainerOperation.READ,
                ContainerOperation.WRITE,
                ContainerOperation.CREATE);
    }

    @Override
    public LockedContainer find(ContainerRequest request, Resources resources) throws IOException {
        if (!supports(request.operation())) {
            throw new UnsupportedException("a plain volume has no header, and no key slots");
        }
        DataGeometry geometry = geometry(request);
        PartFinder finder = new PartFinder(request, mbrPreference(request.location()), resources);
        LockedContainer locked = volumeIn(finder.named(), finder.whole(), geometry, request);
        if (geometry.dataOffset() == 0 && Containers.recognises(locked.data())) {
            request.user()
                    .warn(request.name() + " has a LUKS or BitLocker header, which a write with --type plain"
                            + " destroys; to open that container, leave out --type");
        }
        return locked;
    }

    static LockedContainer volumeIn(
            SourcePart sourcePart, Storage whole, DataGeometry geometry, ContainerRequest request) throws IOException {
        LockedContainer.HeaderReader standIn = (header, data) -> Locked.of(Containers.plain(
                data, geometry.scheme(), geometry.keyLength(), geometry.dataOffset(), geometry.firstSector()));
        return new LockedContainer(request, sourcePart, whole, List.of(), Optional.empty(), standIn);
    }

    private static DataGeometry geometry(ContainerRequest request) throws UnsupportedException {
        CipherChoice choice = request.cipher();
        if (request.location().header().isPresent()) {
            throw new UnsupportedException("a plain volume has no header, so --header does not apply");
        }
        if (choice.cipher() == null || choice.keyBits() == null) {
            throw new UnsupportedException(
                    "a plain volume needs --cipher and --key-size: a wrong guess would give noise, and no error",
                    "cryptsetup used aes-cbc-essiv:sha256, 256 bits and --hash ripemd160 before version 2.7,"
                            + " and uses aes-xts-plain64, 256 bits and --hash sha256 since");
        }
        CipherSpec spec = CipherSpec.parse(choice.cipher());
        int keyLength = CipherChoice.keyLength(choice.keyBits());
        spec.checkKeyLength(keyLength);
        SectorScheme scheme =
                SectorScheme.of(spec, requireNonNullElse(choice.sectorSize(), SectorScheme.CLASSIC_SECTOR));
        if (choice.generation() != null) {
            scheme = scheme.withGeneration(choice.generation());
        }
        if (choice.skip() % scheme.step() != 0) {
            throw new UnsupportedException("--skip must be a multiple of " + scheme.step() + " for this sector size");
        }
        return new DataGeometry(
                choice.largeIvs() ? scheme.countingWholeSectors() : scheme,
                keyLength,
                requireNonNullElse(choice.offset(), 0L) * SectorScheme.CLASSIC_SECTOR,
                choice.largeIvs() ? choice.skip() / scheme.step() : choice.skip());
    }

    @Override
    public Unlocked unlock(Locked locked, ContainerRequest request) throws IOException {
        Container volume = locked.header().orElseThrow();
        try (Secret key = key(request, volume.info().keyBits() / Byte.SIZE)) {
            return new Unlocked(volume, volume.accept(key, request.credentials().stretcher()));
        }
    }

    /** A key file's first bytes, or a hashed passphrase. */
    Secret key(ContainerRequest request, int length) throws IOException {
        Credentials credentials = request.credentials();
        SecretSource source = credentials.source();
        Optional<String> hash = request.cipher().hashName();
        if (credentials.volumeKey().isPresent()) {
            return credentials.newVolumeKey(length);
        }
        if (source.isNamedFile()) {
            if (hash.isPresent() && !hash.get().equals("plain")) {
                source.user().warn("--hash is ignored: a plain volume's key file is the key itself");
            }
            if (source.size() != 0 && source.size() < length) {
                throw new UnsupportedException("--keyfile-size is less than the key's " + length + " bytes");
            }
            return source.with(source.file(), source.offset(), length).read("");
        }
        String hashName = hash.orElseThrow(() -> new UnsupportedException(
                "a plain volume's passphrase needs --hash", "'--hash plain' takes its bytes as the key"));
        Optional<Hash> function = hashName.equals("plain") ? Optional.empty() : Optional.of(Hash.named(hashName));
        try (Secret passphrase = request.operation() == ContainerOperation.CREATE
                ? credentials.newPassphrase(request.name())
                : source.read("Passphrase for " + request.name() + ": ")) {
            return function.isPresent()
                    ? PlainHashing.derive(function.get(), passphrase, length)
                    : Secret.adopt(Arrays.copyOf(passphrase.bytes(), length));
        }
    }

    /** Unrecognisable plaintext is the only sign of a wrong key. */
    @Override
    public void warnOfUnknownContent(User user) {
        user.warn("nothing recognisable is inside: unless the volume is new, the key or the cipher may be wrong");
    }

    @Override
    public void refuseHeaderFields() throws UnsupportedException {
        throw new UnsupportedException("a plain volume has no header, so no UUID, label, metadata or key slot");
    }

    /** With no header to write, a key is needed only if there is data to encrypt. */
    @Override
    public NewContainer plan(NewContainerRequest wanted, SourcePart sourcePart, int largestSector) throws IOException {
        if (wanted.container().credentials().slot().isPresent()) {
            refuseHeaderFields();
        }
        return new NewContainer(wanted, geometry(wanted.container())) {
            @Override
            public Secret volumeKey() throws IOException {
                int length = geometry().keyLength();
                try (Secret key = key(wanted.container(), length)) {
                    if (key.length() != length) {
                        throw new UnsupportedException(
                                "the volume key has " + key.length() + " bytes, and --key-size asks for " + length);
                    }
                    return key.copy();
                }
            }
        };
    }
}
