package org.cryptview.encryption.luks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.KeySlots;
import org.cryptview.container.Locked;
import org.cryptview.container.Reencryption;
import org.cryptview.container.ReencryptionOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.disk.Content;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.ReencryptionRequest;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.os.process.StopSignal;
import org.cryptview.route.Disk;
import org.cryptview.source.output.FreeSpace;
import org.cryptview.storage.Part;
import org.cryptview.storage.Sizes;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.ProgressMeter;
import org.cryptview.volume.Access;
import org.cryptview.volume.Volume;

/** Begins a re-encryption, or takes up one that is unfinished, and runs it until it ends or the user stops it. */
final class LuksReencryption {
    private static final String FINISH = "finish it with: cryptview reencrypt AS_OPENED";

    private final LuksFormat format;
    private final ContainerRequest request;
    private final ReencryptionRequest wanted;
    private final ReencryptionOptions options;
    private final Optional<String> outOfReach;
    private final ClaimedContainer claimed;
    private final Container container;
    private final Reencryption reencryption;

    LuksReencryption(LuksFormat format, ContainerRequest request, ReencryptionRequest wanted, Resources resources)
            throws IOException {
        this.format = format;
        this.request = request;
        this.wanted = wanted;
        this.options = wanted.options();
        this.outOfReach = request.location().oldVolumeKeyWarning();
        this.claimed = ClaimedContainer.claim(request, resources);
        this.container = format.read(claimed.header(), claimed.data(), request);
        this.reencryption = container.reencryption();
        container.layout();
        if (claimed.isDetached() && Containers.recognises(claimed.data())) {
            throw new UnsupportedException(
                    request.name() + " has a header of its own, which would no longer open the data",
                    "leave out --header");
        }
    }

    /** Returns what to tell the user. */
    String run() throws IOException {
        try (VolumeKey keys = reencryption.isUnfinished() ? resume() : begin()) {
            if (wanted.steps() == ReencryptionRequest.Steps.INIT_ONLY) {
                return "Began the re-encryption of " + request.name()
                        + ", which opens read-only until that is finished.";
            }
            proceed(keys);
            return "Finished the re-encryption of " + request.name() + ".";
        }
    }

    private VolumeKey begin() throws IOException {
        if (wanted.steps() == ReencryptionRequest.Steps.RESUME_ONLY) {
            throw new UnsupportedException(
                    "no re-encryption of " + request.name() + " is under way", "to begin one, leave out --resume-only");
        }
        if (request.credentials().volumeKey().isPresent()) {
            throw new UnsupportedException(
                    "--volume-key-file cannot begin a re-encryption: the new key is random, and goes under the passphrases");
        }
        OptionalInt only = request.credentials().slot();
        Set<Integer> kept = new TreeSet<>(
                only.isPresent()
                        ? List.of(only.getAsInt())
                        : container.keySlots().inUse());
        reencryption.check(options, kept);
        List<String> effects = new ArrayList<>(losses(kept));
        roomToTake().ifPresent(effects::add);
        outOfReach.ifPresent(effects::add);
        effects.forEach(request.user()::warn);
        request.user()
                .confirm(
                        wanted.force(),
                        ExitCode.FAILURE,
                        "all the data in " + request.name()
                                + " will be rewritten, and no earlier header backup or exported key will open it");
        try (SlotPassphrases passphrases = new SlotPassphrases(request, container, format.tokens(request), kept)) {
            passphrases.collect(wanted.otherKeyFiles());
            checkSectorsSuitContent(passphrases.volumeKey());
            return reencryption.begin(options, passphrases.volumeKey(), passphrases.bySlot());
        }
    }

    private List<String> losses(Set<Integer> kept) throws IOException {
        KeySlots slots = container.keySlots();
        List<Integer> lost =
                slots.inUse().stream().filter(slot -> !kept.contains(slot)).toList();
        return Stream.concat(
                        lost.stream().map(slot -> "key slot " + slot),
                        slots.tokens().stream()
                                .filter(token -> lost.containsAll(token.slots()))
                                .map(TokenUnlock::nameOf))
                .map(name -> name + " will be removed")
                .toList();
    }

    /** Refuses to begin what would stop at a full disk. */
    private Optional<String> roomToTake() throws IOException {
        if (options.keepsHoles()) {
            return Optional.empty();
        }
        ContainerInfo info = container.info();
        long holes = FreeSpace.stillToTake(claimed.sourcePart(), info.dataOffset(), info.dataOffset() + info.size());
        if (holes == 0) {
            return Optional.empty();
        }
        String sparse = request.name() + " is sparse, and will take " + Sizes.format(holes) + " more";
        String keep =
                "if you open it with --allow-discards, add that here too, or its freed sectors stop reading as zeros";
        OptionalLong free = FreeSpace.around(claimed.sourcePart());
        if (free.isPresent() && free.getAsLong() < holes) {
            throw new UnsupportedException(
                    sparse + ", but its disk has only " + Sizes.format(free.getAsLong()) + " free",
                    "make room; " + keep);
        }
        return Optional.of(sparse + "; " + keep);
    }

    /** Linux mounts no file system whose blocks are smaller than the sectors beneath it. */
    private void checkSectorsSuitContent(VolumeKey key) throws IOException {
        int size = options.sectorSize().orElse(0);
        if (size <= container.info().sectorSize()) {
            return;
        }
        try (Volume volume = Volume.open(
                claimed.data(),
                container.layout(),
                key.secret(),
                Access.READ_ONLY,
                options.keepsHoles(),
                Accelerator.NONE)) {
            checkBears(volume, size, "it holds");
            for (Part part : new Disk(request.name(), volume).parts()) {
                if (part.refusal().isEmpty()) {
                    checkBears(part.on(volume), size, "its part " + part.name() + " holds");
                }
            }
        }
    }

    private void checkBears(Storage content, int sectorSize, String holder) throws IOException {
        int largest = Content.largestSector(content);
        if (largest < sectorSize) {
            throw new UnsupportedException(
                    request.name() + " cannot have sectors of " + sectorSize + " bytes: " + holder + " "
                            + Content.of(content).orElseThrow() + " with blocks of " + largest,
                    "take --sector-size " + largest + ", or leave that option out");
        }
    }

    /** The command that began it may be repeated as it was, but cannot choose anew. */
    private VolumeKey resume() throws IOException {
        if (wanted.steps() == ReencryptionRequest.Steps.INIT_ONLY) {
            throw new UnsupportedException(
                    "a re-encryption of " + request.name() + " has been begun already",
                    "to finish it, leave out --init-only");
        }
        ContainerInfo info = container.info();
        String cipher = CipherSpec.parse(info.cipher()).canonical();
        if (!options.cipher().map(CipherSpec::canonical).orElse(cipher).equals(cipher)
                || options.keyLength().orElse(info.keyBits() / Byte.SIZE) != info.keyBits() / Byte.SIZE
                || options.sectorSize().orElse(info.sectorSize()) != info.sectorSize()) {
            throw new UnsupportedException(
                    "another re-encryption is unfinished, to " + cipher + " with a key of " + info.keyBits()
                            + " bits and sectors of " + info.sectorSize() + " bytes",
                    "finish that first: leave out --cipher, --key-size and --sector-size");
        }
        outOfReach.ifPresent(request.user()::warn);
        request.user().tell("Resuming, with " + info.details().get("reencryption") + ".");
        return format.unlock(Locked.of(container), request).key();
    }

    private void proceed(VolumeKey keys) throws IOException {
        boolean finished;
        try (StopSignal stop = new StopSignal();
                ProgressMeter meter = request.user()
                        .meter("Re-encrypting", OptionalLong.of(container.info().size()))) {
            AtomicLong shown = new AtomicLong();
            finished = reencryption.proceed(options, keys, (done, total) -> {
                meter.add(done - shown.getAndSet(done));
                return !stop.hasCome();
            });
        } catch (ContainerException e) {
            throw e;
        } catch (IOException e) {
            throw new Failure("the re-encryption has stopped: " + Failure.reason(e), "once that is mended, " + FINISH);
        }
        if (!finished) {
            String progress = Containers.open(claimed.header(), claimed.data())
                    .info()
                    .details()
                    .get("reencryption");
            throw new Failure("interrupted, with " + progress + "; the container opens read-only", FINISH);
        }
    }
}
