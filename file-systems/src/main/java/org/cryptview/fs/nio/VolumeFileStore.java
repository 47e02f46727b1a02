package org.cryptview.fs.nio;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileStoreAttributeView;
import java.util.function.ToLongFunction;
import org.cryptview.fs.tree.SpaceUsage;
import org.jspecify.annotations.Nullable;

/** What df(1) tells of a file system. */
final class VolumeFileStore extends FileStore {
    private final VolumeFileSystem fileSystem;

    VolumeFileStore(VolumeFileSystem fileSystem) {
        this.fileSystem = fileSystem;
    }

    @Override
    public String name() {
        return fileSystem.id;
    }

    @Override
    public String type() {
        return fileSystem.type.name();
    }

    @Override
    public boolean isReadOnly() {
        return fileSystem.isReadOnly();
    }

    @Override
    public long getBlockSize() throws IOException {
        return bytesOf(usage -> 1);
    }

    @Override
    public long getTotalSpace() throws IOException {
        return bytesOf(SpaceUsage::blocks);
    }

    @Override
    public long getUsableSpace() throws IOException {
        return bytesOf(SpaceUsage::availableBlocks);
    }

    @Override
    public long getUnallocatedSpace() throws IOException {
        return bytesOf(SpaceUsage::freeBlocks);
    }

    @Override
    public boolean supportsFileAttributeView(Class<? extends FileAttributeView> view) {
        return VolumeAttributeView.supports(fileSystem, view);
    }

    @Override
    public boolean supportsFileAttributeView(String name) {
        return fileSystem.supportedFileAttributeViews().contains(name);
    }

    @Override
    public <V extends FileStoreAttributeView> @Nullable V getFileStoreAttributeView(Class<V> view) {
        return null;
    }

    @Override
    public Object getAttribute(String name) throws IOException {
        return switch (name) {
            case "totalSpace" -> getTotalSpace();
            case "usableSpace" -> getUsableSpace();
            case "unallocatedSpace" -> getUnallocatedSpace();
            default -> throw new UnsupportedOperationException("a file store has no attribute '" + name + "'");
        };
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VolumeFileStore store && store.fileSystem == fileSystem;
    }

    @Override
    public int hashCode() {
        return fileSystem.hashCode();
    }

    private long bytesOf(ToLongFunction<SpaceUsage> blocks) throws IOException {
        return fileSystem.reading(
                VolumePath.cast(fileSystem.getPath("/")),
                () -> blocks.applyAsLong(fileSystem.files().usage())
                        * fileSystem.files().blockSize());
    }
}
