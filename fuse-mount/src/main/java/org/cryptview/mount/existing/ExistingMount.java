package org.cryptview.mount.existing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.cryptview.mount.fuse.volume.VolumeMount;
import org.cryptview.os.MountEntry;
import org.cryptview.os.Platform;

/** A mount of ours, as another process finds it. It has its daemon's status if that answers this user. */
public record ExistingMount(MountEntry entry, MountState daemon, Optional<DaemonStatus> status) {
    /**
     * The file, a block device or a file system, as it was seen.
     *
     * @param kind which of them, by the name that JSON has for it
     */
    public record Layer(String kind, String name, MountState state, boolean readOnly) {}

    static ExistingMount of(MountEntry entry) {
        AtomicReference<DaemonStatus> status = new AtomicReference<>();
        MountState daemon = MountState.of(() -> status.set(DaemonStatus.readFrom(entry.folder())));
        return new ExistingMount(
                entry, daemon, daemon == MountState.ACTIVE ? Optional.ofNullable(status.get()) : Optional.empty());
    }

    public Path file() {
        return entry.folder().resolve(VolumeMount.FILE_NAME);
    }

    /** That of its daemon, unless that answers and a driver above it has died. */
    public MountState state() throws IOException {
        boolean broken =
                daemon == MountState.ACTIVE && layers().stream().anyMatch(layer -> layer.state() == MountState.STALE);
        return broken ? MountState.BROKEN : daemon;
    }

    public LayersAboveMount chain() throws IOException {
        return LayersAboveMount.over(file(), status);
    }

    /** See {@link LayersAboveMount#nameOf}. */
    String name() throws IOException {
        return chain().nameOf(entry);
    }

    /** To be asked while the file system is still there. */
    RecoveryHint recoveryHint() throws IOException {
        Optional<String> listed =
                chain().fileSystems().stream().map(MountEntry::type).findFirst();
        return new RecoveryHint(
                entry.source(), status.flatMap(DaemonStatus::fileSystemType).or(() -> listed));
    }

    /** From the bottom up. Over a daemon that is dead or hangs, nothing works, whatever its caches still answer. */
    public List<Layer> layers() throws IOException {
        LayersAboveMount chain = chain();
        List<Layer> layers = new ArrayList<>(List.of(new Layer("file", file().toString(), daemon, entry.readOnly())));
        for (String device : chain.devices()) {
            layers.add(new Layer(
                    "device",
                    device,
                    daemon,
                    entry.readOnly() || Platform.current().mounting().isReadOnly(device)));
        }
        for (MountEntry above : chain.fileSystems()) {
            MountState state = daemon == MountState.STALE || daemon == MountState.UNRESPONSIVE
                    ? daemon
                    : LayersAboveMount.stateOf(above);
            boolean stopped = status.filter(present -> present.hasMounted(above))
                    .flatMap(DaemonStatus::fileSystemError)
                    .isPresent();
            layers.add(new Layer("fileSystem", above.folder().toString(), state, above.readOnly() || stopped));
        }
        return layers;
    }
}
