package org.cryptview.task.extract;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.kenai.jffi.MemoryIO;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.NativeLibraries;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/** An ext2, ext3 or ext4 file system, to be read. Names are bytes, here as ISO-8859-1. */
final class ExtReader implements Closeable {
    private static final int FLAG_64_BITS = 0x2_0000;
    private static final int CHUNK = 1 << 20;

    private final jnr.ffi.Runtime runtime = jnr.ffi.Runtime.getSystemRuntime();
    private final LibExt2fs library;
    private final ExtDevice device;
    private final Pointer holder = Memory.allocateDirect(runtime, Long.BYTES);
    private final Pointer buffer = Memory.allocateDirect(runtime, CHUNK);
    private final List<Name> listed = new ArrayList<>();
    private final Pointer visit;
    private final Pointer fileSystem;

    /** An entry of a directory. */
    record Name(String text, int inode) {}

    ExtReader(LibExt2fs library, Storage storage) throws IOException {
        this.library = library;
        this.device = new ExtDevice(storage);
        this.visit = device.callback(LibExt2fs.Visit.class, (entry, offset, size, block, userData) -> {
            byte[] name = new byte[Byte.toUnsignedInt(entry.getByte(6))];
            entry.get(8, name, 0, name.length);
            listed.add(new Name(new String(name, ISO_8859_1), entry.getInt(0)));
            return 0;
        });
        check(library.ext2fs_open("volume", FLAG_64_BITS, 0, 0, device.manager(), holder));
        this.fileSystem = holder.getPointer(0);
    }

    static LibExt2fs load() throws UnsupportedException {
        LibExt2fs library = NativeLibraries.load(
                        LibExt2fs.class,
                        List.of(
                                "libext2fs.so.2",
                                "/opt/homebrew/opt/e2fsprogs/lib/libext2fs.dylib",
                                "/usr/local/opt/e2fsprogs/lib/libext2fs.dylib"))
                .orElseThrow(
                        () -> new UnsupportedException("libext2fs is not installed", "install the package e2fsprogs"));
        library.initialize_ext2_error_table();
        return library;
    }

    ExtInode inode(int number) throws IOException {
        buffer.setMemory(0, ExtInode.LENGTH, (byte) 0);
        check(library.ext2fs_read_inode_full(fileSystem, number, buffer, ExtInode.LENGTH));
        return new ExtInode(
                number,
                ByteBuffer.allocate(ExtInode.LENGTH)
                        .put(view(ExtInode.LENGTH))
                        .flip()
                        .order(LITTLE_ENDIAN));
    }

    /** Without "." and "..". */
    List<Name> list(ExtInode folder) throws IOException {
        listed.clear();
        check(library.ext2fs_dir_iterate(fileSystem, folder.number(), 0, null, visit, null));
        return listed.stream().filter(name -> !name.text().matches("\\.\\.?")).toList();
    }

    /** What the blocks hold, up to the file's size. Data that lies in the inode may end sooner, and zeros follow. */
    void read(ExtInode inode, TargetFiles.Sink sink) throws IOException {
        check(library.ext2fs_file_open(fileSystem, inode.number(), 0, holder));
        Pointer file = holder.getPointer(0);
        try {
            for (long at = 0, got = 1; at < inode.size() && got > 0; at += got) {
                check(library.ext2fs_file_read(file, buffer, CHUNK, holder));
                got = Math.min(holder.getInt(0), inode.size() - at);
                sink.take(at, view((int) got));
            }
        } finally {
            library.ext2fs_file_close(file);
        }
    }

    @Override
    public void close() {
        try {
            library.ext2fs_free(fileSystem);
        } finally {
            java.lang.ref.Reference.reachabilityFence(device);
        }
    }

    private ByteBuffer view(int length) {
        return MemoryIO.getInstance().newDirectByteBuffer(buffer.address(), length);
    }

    private void check(long code) throws IOException {
        if (code != 0) {
            throw new DamagedException("cannot read the file system: "
                    + device.failure().map(Failure::reason).orElseGet(() -> library.error_message(code)));
        }
    }
}
