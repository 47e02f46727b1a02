package org.cryptview.options;

import org.cryptview.storage.Sizes;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.disk.Content;
import org.cryptview.disk.Partition;
import org.cryptview.disk.Partitions;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.platform.Platform;
import org.cryptview.storage.Storage;
import org.cryptview.system.Extent;
import org.cryptview.terminal.Streams;

/** A file or device that may have partitions, among which a container is to be found. */
record Disk(Path path, Storage storage) {
    Extent partition(int number) throws IOException {
        List<Partition> partitions = partitions();
        for (Partition partition : partitions) {
            if (partition.number() == number) {
                return extent(partition);
            }
        }
        throw partitions.isEmpty()
                ? new UnsupportedException(path + " has no partition table", "leave out --partition")
                : new UnsupportedException(path + " has no partition " + number, "it has " + describe(partitions));
    }

    /** From a byte up to the next edge of a partition, since LUKS would take all that follows. */
    Extent from(long start) throws IOException {
        try {
            long length = partitions().stream()
                    .flatMap(partition -> Stream.of(partition.start(), partition.end()))
                    .filter(edge -> start > 0 && edge > start)
                    .map(edge -> edge - start)
                    .reduce(Extent.TO_THE_END, Math::min);
            return new Extent(path, start, length);
        } catch (DamagedException whichIsWhatTheOptionIsFor) {
            return new Extent(path, start, Extent.TO_THE_END);
        }
    }

    /** The one encrypted partition, or the whole if there is no table. */
    Extent container() throws IOException {
        List<Partition> partitions = partitionsUnlessAContainer();
        if (partitions.isEmpty()) {
            return Extent.whole(path);
        }
        List<Partition> encrypted = new ArrayList<>();
        for (Partition partition : partitions) {
            if (Containers.recognises(partition.on(storage))) {
                encrypted.add(partition);
            }
        }
        if (encrypted.isEmpty()) {
            throw new UnsupportedException(
                    path + " is a whole disk, and none of its partitions is an encrypted container: "
                            + describe(partitions),
                    "for one without a header, name it with --partition");
        }
        if (encrypted.size() > 1) {
            throw new UnsupportedException(
                    path + " has several encrypted partitions: " + describe(encrypted),
                    "choose one with --partition N");
        }
        Streams.say("cryptview: " + path + " is a whole disk; using partition " + describe(encrypted));
        return extent(encrypted.get(0));
    }

    /** All of it, for a container whose data has no signature to find it by. */
    Extent unpartitioned() throws IOException {
        List<Partition> partitions = partitionsUnlessAContainer();
        if (!partitions.isEmpty()) {
            throw new UnsupportedException(
                    path + " is a whole disk, and a header does not say which partition is its own: "
                            + describe(partitions),
                    "add --partition N, or --start 0 if the data really takes the whole disk");
        }
        return Extent.whole(path);
    }

    /** A BitLocker boot sector ends as an MBR does. */
    private List<Partition> partitionsUnlessAContainer() throws IOException {
        return Containers.recognises(storage) ? List.of() : partitions();
    }

    private List<Partition> partitions() throws IOException {
        return Partitions.of(storage, Platform.current().disks().sectorSize(path), Containers::recognises);
    }

    private Extent extent(Partition partition) {
        return new Extent(path, partition.start(), partition.length());
    }

    private String describe(List<Partition> partitions) throws IOException {
        List<String> phrases = new ArrayList<>();
        for (Partition partition : partitions) {
            phrases.add(partition.number() + " (" + Sizes.format(partition.length()) + ", "
                    + kind(partition.on(storage)) + ")");
        }
        return String.join(", ", phrases);
    }

    private static String kind(Storage partition) throws IOException {
        try {
            return Containers.open(partition).info().type();
        } catch (ContainerException e) {
            return Containers.recognises(partition)
                    ? "damaged or unsupported"
                    : Content.of(partition).map(Content::toString).orElse("unknown");
        }
    }
}
