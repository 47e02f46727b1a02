package org.cryptview.encryption.luks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Optional;
import org.cryptview.container.Blueprint;
import org.cryptview.container.Container;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeySlots;
import org.cryptview.container.Locked;
import org.cryptview.container.LuksOptions;
import org.cryptview.container.Unlocked;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.Formats;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.encryption.NewContainer;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.encryption.ReencryptionRequest;
import org.cryptview.encryption.signature.SignatureFormat;
import org.cryptview.error.BadSectorException;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.source.output.OverwriteCheck;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;
import org.cryptview.user.secret.Credentials;
import org.cryptview.user.secret.SecretSource;
import org.cryptview.volume.Layout;

/** LUKS1 and LUKS2. As in cryptsetup, the type "luks" is either. */
public final class LuksFormat extends SignatureFormat {
    private static final int KEYS_IN_SMALL_HEADER = 4;
    private static final String COPY_INSTEAD =
            "open it, and give its folder to 'cryptview create --from' with a larger --size";

    private NewLuksContainer.Fields fields =
            new NewLuksContainer.Fields(Optional.empty(), "", Optional.empty(), Optional.empty());

    private TokenChoice tokenChoice = TokenChoice.NONE;

    public LuksFormat(String type) {
        super(type, "LUKS", ContainerOperation.values());
    }

    /** Sets the header fields of a new container. */
    public void setFields(NewLuksContainer.Fields chosen) {
        fields = chosen;
    }

    public void setTokens(TokenChoice chosen) {
        tokenChoice = chosen;
    }

    TokenUnlock tokens(ContainerRequest request) {
        return new TokenUnlock(tokenChoice, request);
    }

    @Override
    public boolean supports(ContainerOperation operation) {
        return switch (operation) {
            case CONVERT -> type().equals("luks2");
            case REENCRYPT -> !type().equals("luks1");
            default -> true;
        };
    }

    @Override
    public Unlocked unlock(Locked locked, ContainerRequest request) throws IOException {
        Container header = locked.header().orElseThrow();
        Optional<VolumeKey> key = tokens(request).unlock(header);
        return key.isPresent() ? new Unlocked(header, key.get()) : super.unlock(locked, request);
    }

    @Override
    protected UnsupportedException fitted(UnsupportedException error, ContainerOperation operation) {
        String hint = error.hint().orElse("");
        if (!hint.matches(".*--type (tcrypt|plain).*")
                || !Formats.titlesSupporting(operation).equals(title())) {
            return error;
        }
        return operation == ContainerOperation.GROW
                ? new UnsupportedException(
                        "resize grows only LUKS containers, and no LUKS header was found",
                        "a detached header goes after --header; a VeraCrypt or plain volume cannot grow, so "
                                + COPY_INSTEAD)
                : new UnsupportedException(
                        Failure.reason(error),
                        hint.replace("does: add --type tcrypt", "does, but this command is only for LUKS")
                                .replace(", or --type plain with its cipher and key size", ""));
    }

    @Override
    protected void checkDetachedHeader(LockedContainer locked) throws IOException {
        ContainerRequest request = locked.request();
        Path header = request.location().header().orElseThrow();
        Optional<KeySlots> own = slotsOf(locked.data(), locked.data());
        Optional<KeySlots> given = slotsOf(locked.detachedHeader().orElseThrow(), locked.data());
        Optional<Path> file = locked.sourcePart().source().file();
        if (own.isEmpty() || given.isEmpty() || (file.isPresent() && Files.isSameFile(header, file.get()))) {
            return;
        }
        if (!own.get().isSameVolume(given.get())) {
            request.user()
                    .warn(
                            request.name() + " has a header of its own, and " + header
                                    + " is another volume's: if that is the wrong one, reads give noise and writes destroy data");
        } else if (EnumSet.range(ContainerOperation.CHANGE_SECRET, ContainerOperation.REMOVE_KEY)
                .contains(request.operation())) {
            request.user()
                    .warn("only " + header + " is changed: " + request.name()
                            + " has a header of its own, and keeps its keys");
        }
    }

    /** Empty if the header is lost, or is no LUKS header. */
    static Optional<KeySlots> slotsOf(Storage header, Storage data) throws IOException {
        try {
            return Optional.of(Containers.open(header, data).keySlots());
        } catch (ContainerException noSoundHeader) {
            return Optional.empty();
        }
    }

    @Override
    public boolean isUnchanged(LockedContainer locked, Container header) throws IOException {
        return locked.readHeader(locked.data())
                .header()
                .orElseThrow()
                .keySlots()
                .isSameVolume(header.keySlots());
    }

    /** With integrity protection, every sector was written when it was made. */
    @Override
    public boolean wasNeverWritten(LockedContainer locked, Container header, Storage plaintext) throws IOException {
        try {
            return hasIntegrity(locked.locked())
                    ? OverwriteCheck.isBlank(plaintext, Optional.empty())
                    : super.wasNeverWritten(locked, header, plaintext);
        } catch (BadSectorException cannotBeKnown) {
            return false;
        }
    }

    @Override
    public void checkMayHaveHoles(Locked locked, String cause) throws IOException {
        if (hasIntegrity(locked)) {
            throw new UnsupportedException(
                    cause + " does not go with integrity protection: a hole would fail its check");
        }
    }

    @Override
    public void checkMayExportKey(Locked locked) throws IOException {
        checkNotReencrypting(locked.header().orElseThrow(), "it has two volume keys");
    }

    private static void checkNotReencrypting(Container header, String meanwhile) throws UnsupportedException {
        if (isReencrypting(header)) {
            throw new UnsupportedException(
                    "the container's re-encryption is unfinished, and until then " + meanwhile,
                    "finish it with: cryptview reencrypt CONTAINER");
        }
    }

    private static boolean isReencrypting(Container header) {
        return header.info().details().containsKey("reencryption");
    }

    @Override
    public void checkMayGrow(Container header) throws IOException {
        checkNotReencrypting(header, "it cannot grow");
        if (hasIntegrity(Locked.of(header))) {
            throw new UnsupportedException("resize does not grow a container with integrity protection", COPY_INSTEAD);
        }
    }

    @Override
    public boolean hasIntegrity(Locked locked) throws IOException {
        Layout layout = locked.header().orElseThrow().layout();
        return layout.scheme().spec().authentication().isPresent();
    }

    @Override
    public NewContainer plan(NewContainerRequest request, SourcePart sourcePart, int largestSector) throws IOException {
        boolean version1 = type().equals("luks1");
        LuksOptions options = LuksChoices.of(request.container(), fields);
        if (!version1 && options.sectorSize().isEmpty()) {
            options.sectorSize(
                    Math.min(options.cipher().largestSector(), LuksChoices.usualSectorSize(sourcePart, largestSector)));
        }
        if (request.small()) {
            options.keySlotRoom(KEYS_IN_SMALL_HEADER);
        }
        Blueprint blueprint = version1 ? Containers.luks1(options) : Containers.luks2(options);
        return fields.integrity().isPresent()
                ? new NewIntegrityContainer(request, sourcePart, blueprint)
                : new NewLuksContainer(request, sourcePart, blueprint);
    }

    @Override
    public Container openKeySlots(ContainerRequest request, Resources resources) throws IOException {
        LockedContainer locked = find(request, resources);
        Storage area = request.location().headerPart(locked.sourcePart()).openForKeys(resources, request.user());
        return read(area, locked.detachedHeader().isEmpty() ? area : locked.data(), request);
    }

    @Override
    public String changeSecret(ContainerRequest request, SecretSource next, KdfRequest kdf, Resources resources)
            throws IOException {
        Credentials credentials = request.credentials();
        Container header = openKeySlots(request, resources);
        KeySlots slots = header.keySlots();
        slots.checkRoomToChange();
        try (VolumeKey key = volumeKey(header, request)) {
            int slot = credentials.slotMeant(key);
            try (Secret passphrase = credentials.nextPassphrase(next)) {
                int now = slots.change(slot, key, passphrase, kdf);
                return "Changed key slot " + slot + (now == slot ? "." : "; the new key is in slot " + now + ".");
            }
        }
    }

    @Override
    public String reencrypt(ContainerRequest request, ReencryptionRequest wanted, Resources resources)
            throws IOException {
        return new LuksReencryption(this, request, wanted, resources).run();
    }

    @Override
    public String convert(ContainerRequest request, Optional<Path> backup, boolean force, Resources resources)
            throws IOException {
        if (!supports(ContainerOperation.CONVERT)) {
            throw new UnsupportedException("cryptview converts only from LUKS1 to LUKS2", "add --type luks2");
        }
        return new LuksConversion(request, backup, force).run(resources);
    }

    @Override
    public void restoreHeader(ContainerRequest request, Path backup, boolean force, Resources resources)
            throws IOException {
        new LuksHeaderRestore(this, request, backup, force).run(resources);
    }
}
