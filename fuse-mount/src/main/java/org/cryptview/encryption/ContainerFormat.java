package org.cryptview.encryption;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.cryptview.backup.KeyScope;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.Locked;
import org.cryptview.container.Unlocked;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.process.Resources;
import org.cryptview.route.Route;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.OverwriteCheck;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.user.User;
import org.cryptview.user.secret.SecretSource;

/**
 * All that is special about one container format. Commands ask this, and never which format they have. A default is what
 * most formats do, or else a refusal.
 */
public abstract class ContainerFormat {
    private final String type;
    private final String title;
    private final Set<ContainerOperation> operations;

    protected ContainerFormat(String type, String title, ContainerOperation... operations) {
        this.type = type;
        this.title = title;
        this.operations = Set.of(operations);
    }

    /** The value of {@code --type} that chooses it. */
    public final String type() {
        return type;
    }

    /** Its name in messages. */
    public final String title() {
        return title;
    }

    public boolean supports(ContainerOperation operation) {
        return operations.contains(operation);
    }

    /** Finds the container in its source, and opens that to be read. */
    public abstract LockedContainer find(ContainerRequest request, Resources resources) throws IOException;

    /** The format that a header has turned out to have. */
    public ContainerFormat recognised(Container header) {
        return this;
    }

    /** Gives the key files that the user has named their meaning. */
    public SecretSource secretSource(SecretSource given) throws IOException {
        if (given.keyFiles().size() > 1) {
            throw Formats.noSecondFactors();
        }
        return given.withFiles(given.keyFiles().stream().findFirst(), List.of());
    }

    /** Other files that it reads to open a container. */
    public List<Path> files() {
        return List.of();
    }

    /** Reads the secret, and turns it into the volume key. */
    public abstract Unlocked unlock(Locked locked, ContainerRequest request) throws IOException;

    /** Keeps writes away from bytes of the volume that hold something else. */
    public Route protect(Route route, LockedContainer locked, Container header) throws IOException {
        return route;
    }

    /** Is told when the plaintext looks like nothing that is known. */
    public void warnOfUnknownContent(User user) {}

    /** Whether the container is still the one that had this header. */
    public boolean isUnchanged(LockedContainer locked, Container header) throws IOException {
        return true;
    }

    /** Whether the volume has never held data. Only then is it safe to suggest mkfs. */
    public boolean wasNeverWritten(LockedContainer locked, Container header, Storage plaintext) throws IOException {
        ContainerInfo info = header.info();
        return OverwriteCheck.isBlank(
                Part.of("", List.of(new Run(info.dataOffset(), info.size()))).on(locked.data()),
                locked.sourcePart().inFile(info.dataOffset()));
    }

    /** Refuses the option or the command that would make holes, where one would do harm. */
    public void checkMayHaveHoles(Locked locked, String cause) throws IOException {}

    /** Refuses a container that {@code resize} cannot grow. */
    public void checkMayGrow(Container header) throws IOException {}

    /** Refuses a container whose volume key would soon be out of date. */
    public void checkMayExportKey(Locked locked) throws IOException {}

    /** Whether a change to a sector is noticed. */
    public boolean hasIntegrity(Locked locked) throws IOException {
        return false;
    }

    /** A line for {@code info}: what to call one of the header's keys, and what to say of it. */
    public Map.Entry<String, String> describe(ContainerInfo.Key key, String details) {
        return Map.entry("key slot " + key.id(), key.kind() + ": " + details);
    }

    /** What a key backup is to say of the volume. */
    public KeyScope keyScope(LockedContainer locked) throws IOException {
        return KeyScope.of(locked.header().layout(), locked.sourcePart().start());
    }

    /** Whether its volumes are meant for Windows and macOS too, and so need a file system that those read. */
    public boolean isPortable() {
        return false;
    }

    /** Whether a new container's partition is to be found with the other sector size that an MBR may have. */
    public PartFinder.MbrPreference mbrPreference(ContainerLocation location) {
        return (rival, usual, isDevice) -> false;
    }

    /** Is asked if the user wants a UUID or a label, and the format has no options that set them. */
    public void refuseHeaderFields() throws UnsupportedException {}

    /**
     * Checks the request, and works out the container that it describes. Nothing is asked or written.
     *
     * @param largestSector the largest sector that suits the data, for when the user names none
     */
    public abstract NewContainer plan(NewContainerRequest request, SourcePart sourcePart, int largestSector)
            throws IOException;

    /** Opens a container to add or remove keys, once no other program is changing its header. */
    public Container openKeySlots(ContainerRequest request, Resources resources) throws IOException {
        throw lacksKeySlots(find(request, resources));
    }

    /** Replaces the secret, and returns what to tell the user. The volume may be in use meanwhile. */
    public String changeSecret(ContainerRequest request, SecretSource next, KdfRequest kdf, Resources resources)
            throws IOException {
        throw lacksKeySlots(find(request, resources));
    }

    /** The bytes that a backup of the header must hold. */
    public Storage headerBackup(LockedContainer locked) throws IOException {
        return locked.header().keySlots().headerArea();
    }

    /** Puts such a backup in the header's place. */
    public void restoreHeader(ContainerRequest request, Path backup, boolean force, Resources resources)
            throws IOException {
        throw lacksKeySlots(find(request, resources));
    }

    /** Gives the container a new volume key in place, and returns what to tell the user. */
    public String reencrypt(ContainerRequest request, ReencryptionRequest wanted, Resources resources)
            throws IOException {
        throw lacks(ContainerOperation.REENCRYPT, "re-encrypted in place");
    }

    /** Turns the container into one of this format, perhaps after saving its header, and returns what to tell the user. */
    public String convert(ContainerRequest request, Optional<Path> backup, boolean force, Resources resources)
            throws IOException {
        throw lacks(ContainerOperation.CONVERT, "converted");
    }

    private static UnsupportedException lacks(ContainerOperation operation, String done) {
        return new UnsupportedException("only " + Formats.titlesSupporting(operation) + " containers can be " + done);
    }

    /** Reads the header first, so that a damaged or unknown container is reported as that. */
    private static UnsupportedException lacksKeySlots(LockedContainer locked) throws IOException {
        locked.header();
        return new UnsupportedException("only " + Formats.titlesSupporting(ContainerOperation.ADD_KEY)
                + " containers have key slots and headers that cryptview manages");
    }
}
