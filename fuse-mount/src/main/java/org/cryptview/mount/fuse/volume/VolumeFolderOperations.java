package org.cryptview.mount.fuse.volume;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.kenai.jffi.ArrayFlags;
import com.kenai.jffi.Function;
import com.kenai.jffi.HeapInvocationBuffer;
import com.kenai.jffi.Invoker;
import com.kenai.jffi.Type;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.posix.Errno;
import org.cryptview.os.posix.Posix;
import org.cryptview.route.Plaintext;
import ru.serce.jnrfuse.struct.FileStat;

/** The names in a mount, and their owners and modes. The kernel enforces the modes. */
final class VolumeFolderOperations {
    private static final String FILE = "/" + VolumeMount.FILE_NAME;
    private static final int PERMISSIONS = FileStat.ALL_READ | FileStat.ALL_WRITE | FileStat.S_IXUGO;

    private final long size;

    /** The texts of the links that no listing shows, by name. */
    private final Map<String, Supplier<String>> links;

    private final int folderMode;
    private final int user;
    private final int group;
    private final long mountedAt = Instant.now().getEpochSecond();
    private volatile int fileMode;

    VolumeFolderOperations(Plaintext volume, FuseAccess sharing, Map<String, Supplier<String>> links)
            throws IOException {
        this.size = volume.size();
        this.links = links;
        // libfuse refuses the requests of others where only root is to be let in, but the kernel answers some from its
        // cache.
        this.folderMode = FileStat.S_IRUSR
                | FileStat.S_IWUSR
                | FileStat.S_IXUSR
                | (sharing == FuseAccess.EVERYONE ? FileStat.ALL_READ | FileStat.S_IXUGO : 0);
        this.fileMode = FileStat.S_IRUSR | (volume.isWritable() ? FileStat.S_IWUSR : 0);
        this.user = Posix.libc().geteuid();
        this.group = Posix.libc().getegid();
    }

    int describe(String path, FileStat stat) {
        switch (path) {
            case "/" -> stat.st_mode.set(FileStat.S_IFDIR | folderMode);
            case FILE -> {
                stat.st_mode.set(FileStat.S_IFREG | fileMode);
                stat.st_size.set(size);
                // Fewer blocks would tell cp and tar that there are holes to skip.
                stat.st_blocks.set((size + 511) / 512);
            }
            default -> {
                if (!links.containsKey(path.substring(1))) {
                    return Errno.ENOENT.negated();
                }
                stat.st_mode.set(FileStat.S_IFLNK | PERMISSIONS);
            }
        }
        stat.st_nlink.set(1);
        stat.st_uid.set(user);
        stat.st_gid.set(group);
        List.of(stat.st_atim, stat.st_mtim, stat.st_ctim).forEach(time -> time.tv_sec.set(mountedAt));
        return 0;
    }

    /** Calls libfuse's {@code filler(listing, name, status, offset)} for each name. */
    int list(long listing, long filler) {
        Function add = new Function(filler, Type.SINT32, Type.POINTER, Type.POINTER, Type.POINTER, Type.SINT64);
        for (String name : List.of(".", "..", VolumeMount.FILE_NAME)) {
            byte[] text = (name + "\0").getBytes(UTF_8);
            HeapInvocationBuffer arguments = new HeapInvocationBuffer(add);
            arguments.putAddress(listing);
            arguments.putArray(text, 0, text.length, ArrayFlags.IN);
            arguments.putAddress(0);
            arguments.putLong(0);
            Invoker.getInstance().invokeInt(add, arguments);
        }
        return 0;
    }

    int readLink(String path, ByteBuffer target) {
        target.put((requireNonNull(links.get(path.substring(1))).get() + "\0").getBytes(UTF_8));
        return 0;
    }

    int changeMode(String path, int mode) {
        if (!path.equals(FILE)) {
            return Errno.EPERM.negated();
        }
        fileMode = mode & PERMISSIONS;
        return 0;
    }
}
