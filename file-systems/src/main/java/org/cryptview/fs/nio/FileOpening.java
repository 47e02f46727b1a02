package org.cryptview.fs.nio;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.util.Optional;
import java.util.Set;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Location;

/** Opens and makes files, as open(2) does. A new file has the owner and the group of its folder. */
final class FileOpening {
    private static final int FILE_PERMISSIONS = 0b110_110_110;
    private static final int ALL_PERMISSIONS = 0b111_111_111;

    private FileOpening() {}

    static FileChannel open(VolumePath path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
            throws IOException {
        check(options);
        VolumeFileSystem fileSystem = path.getFileSystem();
        return fileSystem.reading(path, () -> {
            if (VolumeChannel.writes(options) || options.contains(DELETE_ON_CLOSE)) {
                fileSystem.checkWritable();
            }
            int mode = modeOf(fileSystem, FileType.REGULAR, attributes);
            while (true) {
                try {
                    return new VolumeChannel(path, reference(path, options, mode), options);
                } catch (RefusedException refusal) {
                    // Unless it had to be new, another thread has made it meanwhile.
                    if (refusal.reason() != Refusal.EEXIST || options.contains(CREATE_NEW)) {
                        throw refusal;
                    }
                }
            }
        });
    }

    /** With the bits of the type, and less the umask. */
    static int modeOf(VolumeFileSystem fileSystem, FileType type, FileAttribute<?>... attributes) {
        int permissions = type == FileType.REGULAR ? FILE_PERMISSIONS : ALL_PERMISSIONS;
        for (FileAttribute<?> attribute : attributes) {
            if (!attribute.name().equals("posix:permissions")
                    || !fileSystem.type.hasOwners()
                    || type == FileType.SYMLINK) {
                throw new UnsupportedOperationException("a new file cannot be given '" + attribute.name() + "' here");
            }
            permissions = VolumeAttributes.modeOf((Set<?>) attribute.value());
        }
        return type.modeBits() | permissions;
    }

    /** The result has a reference. */
    static FileId create(Location place, int mode, int device, Optional<FilePath> linkTarget) throws IOException {
        if (place.file().isPresent()) {
            throw new RefusedException(Refusal.EEXIST);
        }
        FileStatus folder = place.files().status(place.directory());
        NewFile file = new NewFile(mode, VolumeFileSystem.UMASK, folder.user(), folder.group(), device, linkTarget);
        return place.files().create(place.directory(), place.name(), file).id();
    }

    private static void check(Set<? extends OpenOption> options) {
        for (OpenOption option : options) {
            if (!(requireNonNull(option) instanceof StandardOpenOption || option instanceof LinkOption)) {
                throw new UnsupportedOperationException(option + " is not supported");
            }
        }
        if (options.contains(APPEND) && (options.contains(READ) || options.contains(TRUNCATE_EXISTING))) {
            throw new IllegalArgumentException("APPEND goes neither with READ nor with TRUNCATE_EXISTING");
        }
    }

    private static FileId reference(VolumePath path, Set<? extends OpenOption> options, int mode) throws IOException {
        boolean writing = VolumeChannel.writes(options);
        boolean mustBeNew = writing && options.contains(CREATE_NEW);
        boolean deleting = options.contains(DELETE_ON_CLOSE);
        try (Location found = path.locate(!mustBeNew && !deleting && VolumePath.follows(options))) {
            boolean creating = mustBeNew
                    || (writing && options.contains(CREATE) && found.file().isEmpty());
            FileId file = creating
                    ? create(found, mode, 0, Optional.empty())
                    : reuse(found, writing, options.contains(TRUNCATE_EXISTING));
            try {
                if (deleting) {
                    found.files().unlink(found.directory(), found.name());
                }
                return file;
            } catch (IOException e) {
                found.files().forget(file, 1);
                throw e;
            }
        }
    }

    /** A folder opens to be read, so that it can be synced. */
    private static FileId reuse(Location found, boolean writing, boolean truncating) throws IOException {
        FileId file = found.existing().id();
        if (found.is(FileType.SYMLINK) || (writing && found.is(FileType.DIRECTORY))) {
            throw new RefusedException(found.is(FileType.SYMLINK) ? Refusal.ELOOP : Refusal.EISDIR);
        }
        if (writing && truncating) {
            found.files().change(file, StatusChange.ofSize(0));
        }
        found.files().retain(file);
        return file;
    }
}
