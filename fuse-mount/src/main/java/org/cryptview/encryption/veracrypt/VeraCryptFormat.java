package org.cryptview.encryption.veracrypt;

import static java.util.Objects.requireNonNullElse;
import static org.cryptview.encryption.ContainerOperation.CHANGE_SECRET;
import static org.cryptview.encryption.ContainerOperation.COPY_HEADER;
import static org.cryptview.encryption.ContainerOperation.CREATE;
import static org.cryptview.encryption.ContainerOperation.MOUNT;
import static org.cryptview.encryption.ContainerOperation.READ;
import static org.cryptview.encryption.ContainerOperation.TEST_SECRET;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.cryptview.backup.KeyScope;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.Locked;
import org.cryptview.container.TcryptOptions;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.encryption.CipherChoice;
import org.cryptview.encryption.ContainerFormat;
import org.cryptview.encryption.ContainerLocation;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.encryption.NewContainer;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.encryption.PartFinder;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Disk;
import org.cryptview.route.Route;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;
import org.cryptview.user.secret.SecretSource;
import org.jspecify.annotations.Nullable;

/** VeraCrypt and TrueCrypt. A volume has no signature, and its header is encrypted under one secret. */
public final class VeraCryptFormat extends ContainerFormat {
    private final TcryptOptions search = new TcryptOptions();
    private boolean system;
    private Pim pim = Pim.NONE;
    private Pim newPim = Pim.NONE;
    private @Nullable HiddenVolumeProtection protection;

    /** The salt and the header, which stand for the volume until it is unlocked. */
    private ByteBuffer firstSector = ByteBuffer.allocate(0);

    public VeraCryptFormat(String type) {
        super(
                type,
                "VeraCrypt",
                MOUNT,
                READ,
                ContainerOperation.WRITE,
                CREATE,
                TEST_SECRET,
                CHANGE_SECRET,
                COPY_HEADER);
    }

    @Override
    public boolean supports(ContainerOperation operation) {
        return super.supports(operation) && !(operation == CREATE && type().equals("truecrypt"));
    }

    /** Which of a container's headers is meant. */
    public void chooseHeader(boolean hidden, boolean ofSystemDisk, boolean backup) {
        search.hidden(hidden).backup(backup);
        system = ofSystemDisk;
    }

    /** Tries only the hashes and ciphers that have these texts in their names. */
    public void narrow(@Nullable String hash, @Nullable String cipher) {
        search.hash(requireNonNullElse(hash, search.hash())).cipher(requireNonNullElse(cipher, search.cipher()));
    }

    public void setPim(Pim present) {
        pim = present;
    }

    public void setNewPim(Pim next) {
        newPim = next;
    }

    public boolean isOuterVolume() {
        return !search.isHidden() && !system;
    }

    /** If the outer volume's PIM is asked for, so is the hidden one's. */
    public void protectHiddenVolume(SecretSource secret, @Nullable Integer hiddenPim) throws IOException {
        protection = new HiddenVolumeProtection(
                secretSource(secret), new Pim(hiddenPim, hiddenPim == null && pim.asked()), search.isBackup());
    }

    @Override
    public LockedContainer find(ContainerRequest request, Resources resources) throws IOException {
        ContainerLocation location = request.location();
        if (request.operation() != CHANGE_SECRET) {
            checkCipherChoice(request.cipher());
        }
        narrow(request.cipher().hash(), request.cipher().cipher());
        search.progress(request.user()::progress);
        PartFinder finder = new PartFinder(
                request,
                (rival, usual, isDevice) -> mbrPreference(location).prefers(rival, usual, isDevice && system),
                resources);
        SourcePart sourcePart =
                system ? finder.named() : finder.find(disk -> randomLooking(disk, finder.whole(), request));
        LockedContainer.HeaderReader reader =
                reader(sourcePart, finder.whole(), location.header().isPresent());
        OtherVolumeLocations others = new OtherVolumeLocations();
        if (location.header().isEmpty() && !system && !sourcePart.isWhole()) {
            if (search.isBackup() && !location.namesAPart()) {
                others.addWholeDisk(finder.whole());
            }
            if (finder.rejectedMbr().isPresent()) {
                others.addPartition(
                        finder.rejectedMbr().get(), sourcePart.part().name());
            }
        }
        LockedContainer locked = finder.containerIn(sourcePart, others.after(reader, request.name()));
        firstSector = firstSector(locked);
        return locked;
    }

    private static void checkCipherChoice(CipherChoice choice) throws UnsupportedException {
        if (choice.choosesSectorNumbers()
                || Stream.of(choice.keyBits(), choice.offset(), choice.sectorSize())
                        .anyMatch(Objects::nonNull)) {
            throw new UnsupportedException("--key-size, --offset and their like do not apply to a VeraCrypt volume");
        }
    }

    /** What is new on a device goes where the kernel has the partition. */
    @Override
    public PartFinder.MbrPreference mbrPreference(ContainerLocation location) {
        OptionalLong start = location.start();
        return (rival, usual, isDevice) -> !isDevice
                && (start.isPresent()
                        ? rival.hasPartitionAt(start.getAsLong()) && !usual.hasPartitionAt(start.getAsLong())
                        : rival.randomEnds() > usual.randomEnds());
    }

    /** A backup header outlives a partition table that was put over its volume. */
    private Part randomLooking(Disk disk, Storage whole, ContainerRequest request) throws IOException {
        try {
            return disk.randomLooking();
        } catch (ContainerException noSinglePart) {
            if (!search.isBackup() || !OtherVolumeLocations.mayHaveBackupHeader(whole)) {
                throw noSinglePart;
            }
            request.user()
                    .tell("cryptview: no single partition of " + request.name()
                            + " looks encrypted, so trying the whole disk");
            return Part.whole(whole)
                    .readOnly("the volume lies beneath a partition table, and is written only with --start 0");
        }
    }

    /** A system disk has its header outside the partition, in the whole source. */
    LockedContainer.HeaderReader reader(SourcePart sourcePart, Storage whole, boolean detached) {
        return (header, data) -> {
            if (!search.isBackup() && !system && Containers.recognises(header)) {
                throw new UnsupportedException(
                        "the container is "
                                + Containers.open(header, data).info().type() + ", not tcrypt",
                        "leave out --type");
            }
            return Containers.tcrypt(
                    system && !detached ? whole : header, data, system ? search.system(sourcePart.start()) : search);
        };
    }

    @Override
    public SecretSource secretSource(SecretSource given) throws IOException {
        return VeraCryptKeyFiles.sourceOf(given);
    }

    @Override
    public Unlocked unlock(Locked locked, ContainerRequest request) throws IOException {
        return DecryptedHeader.of(locked, request.name(), request.credentials(), pim)
                .keyAlone();
    }

    @Override
    public Route protect(Route route, LockedContainer locked, Container header) throws IOException {
        return protection == null ? route : protection.guard(route, locked, header);
    }

    @Override
    public boolean isUnchanged(LockedContainer locked, Container header) throws IOException {
        return firstSector.equals(firstSector(locked));
    }

    private static ByteBuffer firstSector(LockedContainer locked) throws IOException {
        return locked.data().read(0, (int)
                Math.min(SectorScheme.CLASSIC_SECTOR, locked.data().size()));
    }

    @Override
    public void checkMayHaveHoles(Locked locked, String cause) throws IOException {
        throw new UnsupportedException(
                cause + " does not go with VeraCrypt: holes would destroy a hidden volume, or show that there is none");
    }

    @Override
    public Map.Entry<String, String> describe(ContainerInfo.Key key, String details) {
        return Map.entry("header key", key.kind() + ": " + details);
    }

    @Override
    public KeyScope keyScope(LockedContainer locked) throws IOException {
        throw new UnsupportedException(
                "a key backup cannot describe a VeraCrypt volume",
                "without --key-backup, the bare volume key is exported");
    }

    @Override
    public boolean isPortable() {
        return true;
    }

    @Override
    public void refuseHeaderFields() throws UnsupportedException {
        throw new UnsupportedException("a VeraCrypt volume has no UUID, label, metadata, key slot or detached header");
    }

    @Override
    public NewContainer plan(NewContainerRequest request, SourcePart sourcePart, int largestSector) throws IOException {
        ContainerRequest container = request.container();
        if (!supports(CREATE) || !isOuterVolume() || search.isBackup()) {
            throw new UnsupportedException(
                    "cryptview makes only VeraCrypt volumes, and no hidden or system ones",
                    "give --type veracrypt alone");
        }
        if (container.credentials().slot().isPresent()
                || container.location().header().isPresent()) {
            refuseHeaderFields();
        }
        checkCipherChoice(container.cipher());
        return new NewVeraCryptVolume(request, sourcePart, pim, largestSector);
    }

    @Override
    public Container openKeySlots(ContainerRequest request, Resources resources) throws IOException {
        throw new UnsupportedException(
                "a VeraCrypt volume has one secret, and no key slots", "'cryptview key change' replaces that secret");
    }

    @Override
    public String changeSecret(ContainerRequest request, SecretSource next, KdfRequest kdf, Resources resources)
            throws IOException {
        if (system) {
            throw new UnsupportedException(
                    "a system disk has no second copy of its header, so the one could not be replaced safely",
                    "do that in VeraCrypt");
        }
        return new VeraCryptHeaders(findToWriteHeader(request, resources), pim, resources).change(next, newPim, kdf);
    }

    /** Only the secret shows that random bytes are a header. */
    @Override
    public Storage headerBackup(LockedContainer locked) throws IOException {
        return locked.header().sealedHeader().orElseThrow().backup();
    }

    @Override
    public void restoreHeader(ContainerRequest request, Path backup, boolean force, Resources resources)
            throws IOException {
        LockedContainer locked = findToWriteHeader(request, resources);
        new VeraCryptHeaders(locked, pim, resources)
                .restore(backup, reader(locked.sourcePart(), locked.data(), true), force);
    }

    private LockedContainer findToWriteHeader(ContainerRequest request, Resources resources) throws IOException {
        if (request.location().header().isPresent()) {
            throw new UnsupportedException(
                    "a VeraCrypt header is written only into its container, so --header does not apply");
        }
        if (system && request.location().namesAPart()) {
            throw new UnsupportedException("a system disk has its header outside its partitions, so name none");
        }
        return find(request, resources);
    }
}
