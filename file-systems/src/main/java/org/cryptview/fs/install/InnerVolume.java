package org.cryptview.fs.install;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.FileSystemTags;
import org.cryptview.fs.FileSystemType;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;
import org.jspecify.annotations.Nullable;

/** A file system that may be a part of an install. It is opened at first use, at its very top, and keeps its warnings until they are wanted. */
public final class InnerVolume implements Closeable {
    /** A root is among a file system's first subvolumes, or is its default. The rest are snapshots, by the thousand. */
    private static final int MOST_SUBVOLUMES = 64;

    final String name;
    final Optional<FileSystemTags> tags;
    final Optional<FileSystemType> type;
    final List<String> warnings = new ArrayList<>();
    private final Part part;
    private final Storage storage;
    private final OpenOptions options;
    private @Nullable FileTree tree;

    /** The part may hold something unknown, as one does whose first sectors are damaged. */
    public InnerVolume(Part part, Storage plaintext, OpenOptions options) throws IOException {
        this.name = part.name();
        this.part = part;
        this.storage = part.on(plaintext);
        this.options = options.withSubvolume(Optional.of(FilePath.of("/")));
        this.type = FileSystemTypes.in(storage);
        this.tags = type.isPresent() ? type.get().tags(storage) : Optional.empty();
    }

    FileTree tree() throws IOException {
        if (part.refusal().isPresent()) {
            throw new UnsupportedException(part.refusal().get());
        }
        if (tree == null) {
            warnings.clear();
            tree = FileSystemTypes.readerFor(storage, warnings::add).openToRead(storage, options, warnings::add);
        }
        return tree;
    }

    /** The directories that might be mounted as a root. One that is damaged is passed over. */
    Set<FileId> tops() throws IOException {
        Set<FileId> tops = new LinkedHashSet<>(List.of(tree().root()));
        if (tree() instanceof Capabilities.Subvolumes all) {
            for (long number : Stream.concat(
                            Stream.of(all.defaultSubvolume()), all.subvolumes(MOST_SUBVOLUMES).stream())
                    .toList()) {
                try {
                    tops.add(find(all.pathOfSubvolume(number)));
                } catch (IOException damaged) {
                    // It shows when somebody asks for it.
                }
            }
        }
        return tops;
    }

    /** The directory that an entry would mount. */
    FileId topFor(FstabEntry entry) throws IOException {
        Optional<FilePath> path = subvolumeFor(entry);
        return path.isPresent() ? find(path.get()) : tree().root();
    }

    Optional<FilePath> subvolumeFor(FstabEntry entry) throws IOException {
        if (!(tree() instanceof Capabilities.Subvolumes all)) {
            return Optional.empty();
        }
        Optional<Long> number = entry.option("subvolid")
                .filter(text -> text.matches("[1-9][0-9]{0,17}"))
                .map(Long::valueOf);
        Optional<String> path = entry.option("subvol").filter(text -> !text.isEmpty());
        return Optional.of(
                path.isPresent()
                        ? new FilePath(path.get())
                        : all.pathOfSubvolume(number.isPresent() ? number.get() : all.defaultSubvolume()));
    }

    @Override
    public void close() throws IOException {
        if (tree != null) {
            tree.close();
            tree = null;
        }
    }

    private FileId find(FilePath subvolume) throws IOException {
        Vfs files = new Vfs(tree());
        return files.resolve(files.root(), subvolume.resolve(FileName.DOT), true)
                .id();
    }
}
