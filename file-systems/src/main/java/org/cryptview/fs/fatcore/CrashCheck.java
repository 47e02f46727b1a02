package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.storage.Run;

/**
 * Checks all of a dirty volume, and mends what a crash within an {@link OrderedCommit} can leave. Any other damage is refused before
 * a byte has changed. A crash within the mending leaves nothing that it could not mend again.
 */
final class CrashCheck {
    private final FatVolume volume;
    private final ClusterHeap heap;
    private final DirectoryFormat format;

    /** By the number of the cluster. */
    private final BitSet used = new BitSet();

    /** The sets that are the old names of files which have moved. */
    private final Set<SetLocation> oldNames = new HashSet<>();

    private final List<Long> chainsToEnd = new ArrayList<>();

    /** Each directory that needs a change, which is made in memory. */
    private final Set<SlotFile> mended = new LinkedHashSet<>();

    private final List<Runnable> secondSteps = new ArrayList<>();
    private final Set<String> findings = new LinkedHashSet<>();

    private record SetLocation(long directoryCluster, int slot) {}

    /** A directory on the walk. A cluster of zero stands for the top directory. */
    private record Visited(long cluster, long parentCluster, Chain chain, SlotFile file, ParsedSlots slots) {}

    private record Name(SetLocation location, EntrySet set, boolean isTorn) {
        Name(Visited directory, EntrySet set) {
            this(
                    new SetLocation(directory.cluster(), set.firstSlot),
                    set,
                    directory.slots().torn().contains(set));
        }

        /** A torn set may still have the attributes and the times of the file that is being replaced. */
        boolean isOldNameOf(Name other) {
            return (set.attributes & EntrySet.ARCHIVE) == 0
                    && !isTorn
                    && set.isDirectory() == other.set.isDirectory()
                    && (other.isTorn
                            || ((other.set.attributes & EntrySet.ARCHIVE) != 0 && set.created == other.set.created));
        }
    }

    private CrashCheck(FatVolume volume) {
        this.volume = volume;
        this.heap = volume.heap();
        this.format = volume.directories();
    }

    /**
     * Leaves the volume clean, for any driver to write to.
     *
     * @throws UnsupportedException if we do not write to it
     * @throws CorruptionException if it is dirty, and has damage that no crash of ours explains
     */
    static void prepareToWrite(FatVolume volume, Consumer<String> warnings) throws IOException {
        Optional<String> obstacle = volume.obstacleToWriting()
                .or(() -> Optional.of("cryptview does not write to a file system with more than "
                                + ClusterAllocator.MOST_CLUSTERS + " clusters")
                        .filter(text -> volume.heap().clusters() > ClusterAllocator.MOST_CLUSTERS));
        if (obstacle.isPresent()) {
            throw new UnsupportedException(obstacle.get());
        }
        if (volume.isDirty()) {
            CrashCheck check = new CrashCheck(volume);
            check.findOldNames();
            check.walk(check::inspect);
            check.mend();
            warnings.accept("the file system was not unmounted cleanly, so cryptview has checked it"
                    + (check.findings.isEmpty()
                            ? ", and found nothing to mend"
                            : ", and " + String.join(", ", check.findings)));
        }
    }

    /** A file that was moving has two names with the same first cluster and time of creation. Only the new has the attribute "archive". */
    private void findOldNames() throws IOException {
        BitSet seen = new BitSet();
        Map<Long, List<Name>> twins = new HashMap<>();
        forEachAllocatedSet(name -> {
            if (seen.get((int) name.set().firstCluster)) {
                twins.put(name.set().firstCluster, new ArrayList<>());
            }
            seen.set((int) name.set().firstCluster);
        });
        if (!twins.isEmpty()) {
            forEachAllocatedSet(name ->
                    Optional.ofNullable(twins.get(name.set().firstCluster)).ifPresent(names -> names.add(name)));
        }
        for (List<Name> names : twins.values()) {
            require(names.size() == 2 && addOldNameAmong(names.get(0), names.get(1)), "two files share a cluster");
        }
        walk(this::findOldSpellings);
    }

    /** An empty file has no cluster to tell it by. It may keep both its names, unless those differ only in case. */
    private void findOldSpellings(Visited directory) {
        Map<String, EntrySet> byCapitals = new HashMap<>();
        for (EntrySet set : directory.slots().files()) {
            EntrySet other = set.firstCluster == 0 ? byCapitals.putIfAbsent(format.inCapitals(set.name), set) : null;
            if (other != null) {
                addOldNameAmong(new Name(directory, other), new Name(directory, set));
            }
        }
    }

    /** Returns whether they are the old and the new name of one file. */
    private boolean addOldNameAmong(Name one, Name other) {
        Optional<Name> old =
                one.isOldNameOf(other) ? Optional.of(one) : Optional.of(other).filter(name -> name.isOldNameOf(one));
        old.ifPresent(name -> oldNames.add(name.location()));
        return old.isPresent();
    }

    private void forEachAllocatedSet(Consumer<Name> action) throws IOException {
        walk(directory -> directory.slots().files().stream()
                .filter(set -> heap.has(set.firstCluster))
                .forEach(set -> action.accept(new Name(directory, set))));
    }

    /** Visits each directory once. No cluster is read for two, so a damaged volume cannot make it long. */
    private void walk(IOConsumer<Visited> visitor) throws IOException {
        BitSet firstClusters = new BitSet();
        BitSet read = new BitSet();
        Deque<Name> waiting = new ArrayDeque<>();
        for (Optional<Name> next = Optional.empty(); ; next = Optional.of(waiting.pop())) {
            Chain chain = SlotFile.chainOf(volume, next.map(Name::set));
            take(chain, read);
            SlotFile file = new SlotFile(volume, chain);
            long cluster = next.map(name -> name.set().firstCluster).orElse(0L);
            Visited directory = new Visited(
                    cluster,
                    next.map(name -> name.location().directoryCluster()).orElse(0L),
                    chain,
                    file,
                    file.parse());
            visitor.accept(directory);
            for (EntrySet set : directory.slots().files()) {
                SetLocation location = new SetLocation(cluster, set.firstSlot);
                int first = heap.has(set.firstCluster) ? (int) set.firstCluster : 0;
                if (set.isDirectory() && !oldNames.contains(location) && !firstClusters.get(first)) {
                    firstClusters.set(first);
                    waiting.push(new Name(directory, set));
                }
            }
            if (waiting.isEmpty()) {
                return;
            }
        }
    }

    private void inspect(Visited directory) throws IOException {
        ParsedSlots slots = directory.slots();
        SlotFile file = directory.file();
        require(
                slots.damage().isEmpty(),
                String.join(", ", slots.damage().stream().limit(1).toList()));
        require(
                directory.cluster() == 0 || volume.describesAllocations() || file.firstByte(0) == '.',
                "a folder has lost its first entries");
        claim(directory.chain());
        for (EntrySet other : slots.otherAllocations()) {
            claim(volume.table().chainOf(other.firstCluster, other.size, other.contiguous));
        }
        for (EntrySet set : slots.torn()) {
            mend(file, "corrected the checksum of an entry", () -> file.edit(set, bytes -> format.update(set, bytes)));
        }
        Set<String> names = new HashSet<>();
        for (EntrySet set : slots.files()) {
            if (oldNames.contains(new SetLocation(directory.cluster(), set.firstSlot))) {
                mend(file, "finished a rename", () -> file.deletePrimarySector(set));
                secondSteps.add(
                        () -> IntStream.range(set.firstSlot, set.endSlot()).forEach(file::delete));
            } else {
                require(names.add(set.name), "a folder has the same name twice");
                if (!set.isDirectory()) {
                    require(set.size > 0 || set.firstCluster == 0, "an empty file has a cluster");
                    claim(volume.table().chainOf(set.firstCluster, set.size, set.contiguous));
                }
            }
        }
        slots.orphans().forEach(slot -> mend(file, "removed a part of a name", () -> file.delete(slot)));
        inspectBeyondEnd(file);
        if (directory.cluster() != 0 && file.setParent(directory.parentCluster())) {
            mend(file, "corrected the parent of a folder", () -> {});
        }
    }

    /** The first phase can leave unused slots, and parts of names, behind a sector that still has the mark for the end. */
    private void inspectBeyondEnd(SlotFile file) throws IOException {
        for (int slot : file.usedBeyondEnd()) {
            mend(file, "removed a part of a name", () -> file.wipe(slot));
        }
    }

    private void claim(Chain chain) throws IOException {
        take(chain, used);
        for (Run run : chain.runs(0, chain.count())) {
            // In FAT the table is the record, and a chain that was being cut may end in a torn entry.
            for (long cluster = run.start(); cluster < run.end() && volume.describesAllocations(); cluster++) {
                require(volume.isAllocated(cluster), "a file has a cluster that is marked as free");
            }
        }
        if (chain.isLinked() && !volume.table().endsChain(chain.clusterAt(chain.count() - 1))) {
            chainsToEnd.add(chain.clusterAt(chain.count() - 1));
        }
    }

    private static void take(Chain chain, BitSet clusters) throws CorruptionException {
        for (Run run : chain.runs(0, chain.count())) {
            require(clusters.get((int) run.start(), (int) run.end()).isEmpty(), "two files share a cluster");
            clusters.set((int) run.start(), (int) run.end());
        }
    }

    private void mend(SlotFile file, String finding, Runnable change) {
        change.run();
        mended.add(file);
        findings.add(finding);
    }

    private void mend() throws IOException {
        flushAndSync();
        secondSteps.forEach(Runnable::run);
        for (long last : chainsToEnd) {
            volume.table().endChainAt(last);
            findings.add("ended a chain of clusters where its file does");
        }
        flushAndSync();
        long free = freeLostClusters();
        volume.flush();
        if (volume.table().mirror()) {
            findings.add("made the copies of the allocation table equal");
        }
        volume.storeFreeClusters(free);
        heap.volume().sync();
        volume.markClean();
        heap.volume().sync();
    }

    /** Where the container keeps data of its own among the clusters, any that has no file may be one of those. Returns how many are free. */
    private long freeLostClusters() throws IOException {
        boolean mayFree = heap.volume().reservedRanges().isEmpty();
        long lost = 0;
        long free = 0;
        for (long cluster = ClusterHeap.FIRST; heap.has(cluster); cluster++) {
            boolean allocated = volume.isAllocated(cluster);
            boolean isLost =
                    allocated && !used.get((int) cluster) && !volume.table().isBad(cluster);
            if (isLost && mayFree) {
                volume.markFree(new Run(cluster, 1));
            }
            lost += isLost ? 1 : 0;
            free += !allocated || (isLost && mayFree) ? 1 : 0;
        }
        if (lost > 0) {
            findings.add((mayFree ? "freed " : "left ") + lost + (lost == 1 ? " cluster" : " clusters")
                    + " that no file has" + (mayFree ? "" : ", since the container may keep its own data there"));
        }
        return free;
    }

    private void flushAndSync() throws IOException {
        for (SlotFile file : mended) {
            file.flush();
        }
        volume.flush();
        heap.volume().sync();
    }

    private static void require(boolean sound, String finding) throws CorruptionException {
        if (!sound) {
            throw new CorruptionException(finding);
        }
    }
}
