package org.cryptview.mounts;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.cryptview.fuse.FuseMount;
import org.cryptview.platform.MountEntry;
import org.cryptview.platform.Platform;

/**
 * A mount of ours, as another process finds it.
 *
 * @param note what its daemon says, if it answers this user
 */
public record Mount(MountEntry entry, Liveness daemon, Optional<DaemonNote> note) {
    /**
     * The file, a block device or a file system, as it was seen.
     *
     * @param kind which of them, by the name that JSON has for it
     */
    public record Layer(String kind, String name, Liveness state, boolean readOnly) {}

    static Mount of(MountEntry entry) {
        AtomicReference<DaemonNote> note = new AtomicReference<>();
        Liveness daemon = Liveness.of(() -> note.set(DaemonNote.readFrom(entry.folder())));
        return new Mount(entry, daemon, daemon == Liveness.ACTIVE ? Optional.ofNullable(note.get()) : Optional.empty());
    }

    public Path file() {
        return entry.folder().resolve(FuseMount.FILE_NAME);
    }

    /** That of its daemon, unless that answers and a driver above it has died. */
    public Liveness state() throws IOException {
        boolean broken =
                daemon == Liveness.ACTIVE && layers().stream().anyMatch(layer -> layer.state() == Liveness.STALE);
        return broken ? Liveness.BROKEN : daemon;
    }

    public Chain chain() throws IOException {
        return Chain.over(file(), note);
    }

    /** From the bottom up. Over a daemon that is dead or hangs, nothing works, whatever its caches still answer. */
    public List<Layer> layers() throws IOException {
        Chain chain = chain();
        List<Layer> layers = new ArrayList<>(List.of(new Layer("file", file().toString(), daemon, entry.readOnly())));
        for (String device : chain.devices()) {
            layers.add(new Layer(
                    "device",
                    device,
                    daemon,
                    entry.readOnly() || Platform.current().mounting().isReadOnly(device)));
        }
        for (MountEntry above : chain.fileSystems()) {
            Liveness state =
                    daemon == Liveness.STALE || daemon == Liveness.UNRESPONSIVE ? daemon : Chain.stateOf(above);
            layers.add(new Layer("fileSystem", above.folder().toString(), state, above.readOnly()));
        }
        return layers;
    }
}
