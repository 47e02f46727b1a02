package org.cryptview.fs.fatcore;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.storage.Run;

/**
 * Brings the disk up to date, in phases with a sync after each. There is no journal, so the order is all that protects it: within a
 * phase any of the sectors may reach the disk, and each such state is sound but for what {@link CrashCheck} mends. No cluster is
 * ever in two files, none shows what it held before, and no file that was committed is lost.
 *
 * <ol>
 *   <li>What nothing leads to yet: the files' data, their new clusters, and the slots that new sets will take. Deleted files go.
 *   <li>If a directory has grown: its link to the new clusters, and then its size.
 *   <li>The sets. One sector makes each file exist, or gives it its new clusters and its new size.
 *   <li>The old names of files that have moved. Until now those had two, of which only the new has the attribute "archive".
 *   <li>What nothing leads to any more: the ends of chains, freed clusters, and the rest of the old sets.
 * </ol>
 */
final class OrderedCommit {
    private final FatVolume volume;
    private final DirectoryFormat format;
    private final AllocationTable table;
    private final ClusterAllocator allocator;
    private final FatNodes nodes;
    private final List<Folder> folders;

    /** The files and directories whose chains may have changed. */
    private final Set<FatNode> withChains = new LinkedHashSet<>();

    private boolean tableHasChanged;

    OrderedCommit(FatVolume volume, ClusterAllocator allocator, FatNodes nodes) {
        this.volume = volume;
        this.format = volume.directories();
        this.table = volume.table();
        this.allocator = allocator;
        this.nodes = nodes;
        this.folders = List.copyOf(nodes.changedFolders);
        for (Folder folder : folders) {
            withChains.add(folder.node);
            folder.changed.stream().filter(child -> child.chain != null).forEach(withChains::add);
        }
    }

    List<IORunnable> phases() {
        return List.of(
                this::prepare,
                this::linkDirectories,
                this::enlargeDirectories,
                this::publish,
                this::retireOldNames,
                this::free);
    }

    /** Writes what a phase has changed, and returns whether that was anything. */
    boolean flush() throws IOException {
        boolean wrote = tableHasChanged;
        if (tableHasChanged) {
            volume.flush();
            tableHasChanged = false;
        }
        for (Folder folder : folders) {
            wrote |= folder.file.flush();
        }
        return wrote;
    }

    /** Called once the last phase is on disk. */
    void finish() {
        for (FatNode node : withChains) {
            chainOf(node).markCommitted(needsLinks(chainOf(node)));
        }
        folders.forEach(Folder::markCommitted);
        nodes.changedFolders.clear();
        allocator.releaseFreed();
    }

    private void prepare() throws IOException {
        for (FatNode node : withChains) {
            allocate(node);
        }
        for (Folder folder : folders) {
            folder.file.extendTo(folder.end());
            if (chainOf(folder.node).committed() == 0) {
                writeDots(folder);
            }
            folder.unlinked.forEach(folder.file::deletePrimarySector);
            folder.moved.forEach(set -> folder.file.edit(set, format::clearArchiveAttribute));
            folder.changed.stream()
                    .filter(child -> !child.hasSlotsOnDisk)
                    .forEach(child -> folder.file.prepare(child.set));
        }
    }

    /** A file's old end can be linked on at once, since its size still hides what follows. A directory of FAT has no size. */
    private void allocate(FatNode node) throws IOException {
        Chain chain = chainOf(node);
        node.set.firstCluster = chain.count() == 0 ? 0 : chain.clusterAt(0);
        node.set.contiguous = chain.count() > 0 && !needsLinks(chain);
        if (chain.count() == chain.committed()) {
            return;
        }
        tableHasChanged = true;
        for (Run run : chain.runs(chain.committed(), chain.count())) {
            volume.markAllocated(run);
        }
        if (needsLinks(chain)) {
            link(chain, !chain.isLinked() ? 0 : node.directory == null ? chain.committed() - 1 : chain.committed());
        }
    }

    private void link(Chain chain, long from) throws IOException {
        long previous = 0;
        for (Run run : chain.runs(from, chain.count())) {
            for (long cluster = run.start(); cluster < run.end(); previous = cluster++) {
                if (previous != 0) {
                    table.set(previous, cluster);
                }
            }
        }
        table.endChainAt(previous);
    }

    private void linkDirectories() throws IOException {
        for (Folder folder : folders) {
            Chain chain = chainOf(folder.node);
            if (hasGrown(chain) && chain.isLinked()) {
                table.set(chain.clusterAt(chain.committed() - 1), chain.clusterAt(chain.committed()));
                tableHasChanged = true;
            }
        }
    }

    /** A new set may lie across the old end. */
    private void enlargeDirectories() {
        for (Folder folder : volume.describesAllocations() ? folders : List.<Folder>of()) {
            for (FatNode child : folder.changed) {
                if (child.directory != null && child.chain != null && hasGrown(child.chain)) {
                    writeSet(folder, child);
                }
            }
        }
    }

    private void publish() {
        for (Folder folder : folders) {
            writeDots(folder);
            folder.changed.forEach(child -> writeSet(folder, child));
        }
    }

    private void retireOldNames() {
        folders.forEach(folder -> folder.moved.forEach(folder.file::deletePrimarySector));
    }

    private void free() throws IOException {
        for (FatNode node : withChains) {
            Chain chain = chainOf(node);
            if (chain.awaitsCut() && chain.isLinked()) {
                table.endChainAt(chain.clusterAt(chain.count() - 1));
                tableHasChanged = true;
            }
        }
        for (Run run : allocator.toFree()) {
            volume.markFree(run);
            tableHasChanged = true;
        }
        for (Folder folder : folders) {
            Stream.concat(folder.unlinked.stream(), folder.moved.stream())
                    .forEach(
                            set -> IntStream.range(set.firstSlot, set.endSlot()).forEach(folder.file::delete));
        }
    }

    private void writeSet(Folder folder, FatNode child) {
        if (child.hasSlotsOnDisk) {
            folder.file.edit(child.set, slots -> format.update(child.set, slots));
        } else {
            folder.file.add(child.set);
        }
    }

    private void writeDots(Folder folder) {
        FatNode parent = folder.node.parent;
        if (folder.node.directory().needsDots && parent != null) {
            long parentCluster = parent.equals(nodes.root) ? 0 : parent.set.firstCluster;
            if (chainOf(folder.node).committed() == 0) {
                folder.file.put(0, format.dots(folder.node.set));
            }
            folder.file.setParent(parentCluster);
            folder.node.directory().needsDots = false;
        }
    }

    private boolean needsLinks(Chain chain) {
        return chain.count() > 0 && (chain.isLinked() || chain.pieces() > 1 || !volume.describesAllocations());
    }

    private static boolean hasGrown(Chain chain) {
        return chain.committed() > 0 && chain.count() > chain.committed();
    }

    private static Chain chainOf(FatNode node) {
        return requireNonNull(node.chain);
    }
}
