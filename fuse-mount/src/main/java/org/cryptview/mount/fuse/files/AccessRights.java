package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.vfs.Vfs;

/** Who may read, write and execute one file, by its mode and its ACL. The algorithm is that of acl(5). */
final class AccessRights {
    static final String ACL_ATTRIBUTE = "system.posix_acl_access";

    static final int READ = 4;
    static final int WRITE = 2;
    static final int EXECUTE = 1;
    private static final int ALL = READ | WRITE | EXECUTE;

    /* The attribute is a version, and then entries of a tag, rights and an ID. */
    private static final int ENTRY_LENGTH = 8;
    private static final int NAMED_USER = 0x02;
    private static final int OWNING_GROUP = 0x04;
    private static final int NAMED_GROUP = 0x08;

    private final FileStatus file;
    private final List<Entry> users = new ArrayList<>();
    private final List<Entry> groups = new ArrayList<>();

    private record Entry(int id, int rights) {
        boolean grants(int wanted) {
            return (rights & wanted) == wanted;
        }
    }

    /** With an ACL, the group's bits of the mode are its mask. Like Linux, we pass over an ACL whose mask is empty. */
    AccessRights(Vfs files, FileStatus file) throws IOException {
        this.file = file;
        int mask = file.mode() >> 3 & ALL;
        Optional<byte[]> acl = mask == 0 ? Optional.empty() : files.attribute(file.id(), ACL_ATTRIBUTE);
        if (acl.isEmpty()) {
            groups.add(new Entry(file.group(), mask));
            return;
        }
        ByteBuffer entries =
                ByteBuffer.wrap(acl.get()).order(ByteOrder.LITTLE_ENDIAN).position(Integer.BYTES);
        while (entries.remaining() >= ENTRY_LENGTH) {
            int tag = entries.getChar();
            int rights = entries.getChar() & mask;
            int id = entries.getInt();
            switch (tag) {
                case NAMED_USER -> users.add(new Entry(id, rights));
                case NAMED_GROUP -> groups.add(new Entry(id, rights));
                case OWNING_GROUP -> groups.add(new Entry(file.group(), rights));
                // The mode has the rest.
                default -> {}
            }
        }
    }

    /** A caller whose groups are not known gets only what none of the file's groups is denied. */
    boolean grants(Caller caller, int wanted) {
        if (caller.user() == file.user()) {
            return (file.mode() >> 6 & wanted) == wanted;
        }
        Optional<Entry> named =
                users.stream().filter(entry -> entry.id() == caller.user()).findFirst();
        if (named.isPresent()) {
            return named.get().grants(wanted);
        }
        boolean grantedToOthers = (file.mode() & wanted) == wanted;
        if (grantedToOthers && groups.stream().allMatch(entry -> entry.grants(wanted))) {
            return true;
        }
        Optional<List<Integer>> otherGroups = caller.otherGroups();
        List<Entry> matching = groups.stream()
                .filter(entry -> entry.id() == caller.group()
                        || otherGroups.orElse(List.of()).contains(entry.id()))
                .toList();
        return matching.isEmpty()
                ? grantedToOthers && otherGroups.isPresent()
                : matching.stream().anyMatch(entry -> entry.grants(wanted));
    }
}
