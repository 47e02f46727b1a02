package org.cryptview.fs.nio;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.LinkOption;
import java.nio.file.ProviderMismatchException;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileOwnerAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserPrincipal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Location;
import org.jspecify.annotations.Nullable;

/** Reads and sets the times, owners and permissions of the file at a path. */
record VolumeAttributeView(VolumePath path, boolean followingLast, String name) implements PosixFileAttributeView {
    private static final Map<Class<?>, String> NAMES = Map.of(
            BasicFileAttributeView.class,
            "basic",
            FileOwnerAttributeView.class,
            "owner",
            PosixFileAttributeView.class,
            "posix");

    static boolean supports(VolumeFileSystem fileSystem, Class<? extends FileAttributeView> view) {
        return fileSystem.supportedFileAttributeViews().contains(nameOf(view));
    }

    static String nameOf(Class<? extends FileAttributeView> view) {
        return NAMES.getOrDefault(view, "");
    }

    /** The one that attributes such as "posix:owner,size" name. */
    static VolumeAttributeView named(VolumePath path, String attributes, LinkOption... options) {
        String view = attributes.contains(":") ? attributes.substring(0, attributes.indexOf(':')) : "basic";
        if (!path.getFileSystem().supportedFileAttributeViews().contains(view)) {
            throw new UnsupportedOperationException("the file system has no view '" + view + "'");
        }
        return new VolumeAttributeView(path, VolumePath.follows(List.of(options)), view);
    }

    Map<String, Object> read(String attributes) throws IOException {
        Map<String, Object> values = readAttributes().byName(name);
        List<String> wanted =
                List.of(attributes.substring(attributes.indexOf(':') + 1).split(",", -1));
        for (String one : wanted) {
            if (!one.equals("*") && !values.containsKey(one)) {
                throw unknown(one);
            }
        }
        values.keySet().removeIf(one -> !wanted.contains(one) && !wanted.contains("*"));
        return values;
    }

    void set(String attribute, Object value) throws IOException {
        String field = attribute.substring(attribute.indexOf(':') + 1);
        if (!readAttributes().byName(name).containsKey(field)) {
            throw unknown(field);
        }
        switch (field) {
            case "lastModifiedTime" -> setTimes((FileTime) value, null, null);
            case "lastAccessTime" -> setTimes(null, (FileTime) value, null);
            case "creationTime" -> setTimes(null, null, (FileTime) value);
            case "permissions" -> setMode(VolumeAttributes.modeOf((Set<?>) value));
            case "owner" -> setOwner((UserPrincipal) value);
            case "group" -> setGroup((GroupPrincipal) value);
            default -> throw unknown(field);
        }
    }

    @Override
    public VolumeAttributes readAttributes() throws IOException {
        return path.getFileSystem().reading(path, () -> {
            try (Location found = path.locate(followingLast)) {
                return new VolumeAttributes(found.existing());
            }
        });
    }

    /** The time of creation stays, as on Linux. */
    @Override
    public void setTimes(@Nullable FileTime modified, @Nullable FileTime accessed, @Nullable FileTime created)
            throws IOException {
        change(old -> StatusChange.ofTimes(
                accessed == null ? old.accessed() : accessed.toInstant(),
                modified == null ? old.modified() : modified.toInstant()));
    }

    @Override
    public void setPermissions(Set<PosixFilePermission> permissions) throws IOException {
        setMode(VolumeAttributes.modeOf(permissions));
    }

    @Override
    public UserPrincipal getOwner() throws IOException {
        return readAttributes().owner();
    }

    @Override
    public void setOwner(UserPrincipal owner) throws IOException {
        if (!(requireNonNull(owner) instanceof NumericPrincipals.Owner own)) {
            throw new ProviderMismatchException();
        }
        change(old -> StatusChange.ofOwner(own.id(), old.group()));
    }

    @Override
    public void setGroup(GroupPrincipal group) throws IOException {
        if (!(requireNonNull(group) instanceof NumericPrincipals.Group own)) {
            throw new ProviderMismatchException();
        }
        change(old -> StatusChange.ofOwner(old.user(), own.id()));
    }

    private void setMode(int permissions) throws IOException {
        change(old -> StatusChange.ofPermissions(old.type() == FileType.SYMLINK ? old.permissions() : permissions));
    }

    private void change(Function<FileStatus, StatusChange> change) throws IOException {
        path.getFileSystem().writing(path, () -> {
            try (Location found = path.locate(followingLast)) {
                found.files().change(found.existing().id(), change.apply(found.existing()));
            }
        });
    }

    private IllegalArgumentException unknown(String attribute) {
        return new IllegalArgumentException("the view '" + name + "' has no such attribute: '" + attribute + "'");
    }
}
