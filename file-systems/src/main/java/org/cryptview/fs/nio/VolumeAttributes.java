package org.cryptview.fs.nio;

import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserPrincipal;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;

/** A file's status as it was at one moment. */
record VolumeAttributes(FileStatus status) implements PosixFileAttributes {
    private static final int OWNER_READ = 0b100_000_000;

    /** The constants are in the order of their bits, from the highest. */
    static int modeOf(Set<?> permissions) {
        return permissions.stream()
                .mapToInt(one -> bitOf((PosixFilePermission) one))
                .sum();
    }

    @SuppressWarnings("EnumOrdinal")
    private static int bitOf(PosixFilePermission permission) {
        return OWNER_READ >> permission.ordinal();
    }

    /** By the names that {@link Files#readAttributes(Path, String, LinkOption...)} has for those of a view. */
    Map<String, Object> byName(String view) {
        Map<String, Object> values = new HashMap<>();
        if (!view.equals("basic")) {
            values.put("owner", owner());
        }
        if (view.equals("posix")) {
            values.putAll(Map.of("group", group(), "permissions", permissions()));
        }
        if (!view.equals("owner")) {
            values.putAll(Map.of(
                    "lastModifiedTime",
                    lastModifiedTime(),
                    "lastAccessTime",
                    lastAccessTime(),
                    "creationTime",
                    creationTime()));
            values.putAll(Map.of(
                    "isRegularFile",
                    isRegularFile(),
                    "isDirectory",
                    isDirectory(),
                    "isSymbolicLink",
                    isSymbolicLink()));
            values.putAll(Map.of("isOther", isOther(), "size", size(), "fileKey", fileKey()));
        }
        return values;
    }

    @Override
    public UserPrincipal owner() {
        return new NumericPrincipals.Owner(status.user());
    }

    @Override
    public GroupPrincipal group() {
        return new NumericPrincipals.Group(status.group());
    }

    @Override
    public Set<PosixFilePermission> permissions() {
        Set<PosixFilePermission> permissions = EnumSet.allOf(PosixFilePermission.class);
        permissions.removeIf(one -> (status.mode() & bitOf(one)) == 0);
        return permissions;
    }

    @Override
    public FileTime lastModifiedTime() {
        return FileTime.from(status.modified());
    }

    @Override
    public FileTime lastAccessTime() {
        return FileTime.from(status.accessed());
    }

    /** As the interface allows where there is none. */
    @Override
    public FileTime creationTime() {
        return lastModifiedTime();
    }

    @Override
    public boolean isRegularFile() {
        return status.type() == FileType.REGULAR;
    }

    @Override
    public boolean isDirectory() {
        return status.type() == FileType.DIRECTORY;
    }

    @Override
    public boolean isSymbolicLink() {
        return status.type() == FileType.SYMLINK;
    }

    @Override
    public boolean isOther() {
        return !isRegularFile() && !isDirectory() && !isSymbolicLink();
    }

    @Override
    public long size() {
        return status.size();
    }

    @Override
    public Object fileKey() {
        return status.id();
    }
}
