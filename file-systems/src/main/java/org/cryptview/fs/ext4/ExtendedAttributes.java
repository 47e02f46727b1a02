package org.cryptview.fs.ext4;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.cryptview.fs.ext4.library.AttributeStore;
import org.cryptview.fs.ext4.library.ExtInode;
import org.cryptview.fs.ext4.library.Feature;
import org.cryptview.fs.tree.Expectation;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/** Linux's rules for extended attributes, and for the ACLs among them. Each method is a step under the library's lock. */
final class ExtendedAttributes {
    private static final Pattern SUPPORTED =
            Pattern.compile("(?s)(user|trusted|security)\\..+|system\\.posix_acl_(access|default)");

    private final ExtStructures structures;
    private final AttributeStore store;

    ExtendedAttributes(ExtStructures structures) {
        this.structures = structures;
        this.store = structures.attributes;
    }

    List<String> names(ExtInode inode) throws IOException {
        return store.names(inode).stream().filter(SUPPORTED.asMatchPredicate()).toList();
    }

    Optional<byte[]> get(ExtInode inode, String name) throws IOException {
        checkSupported(name);
        return store.get(inode, name);
    }

    void set(ExtInode inode, String name, byte[] value, Expectation expectation) throws IOException {
        ExtStructures.refuseIfFlagged(inode, ExtInode.IMMUTABLE | ExtInode.APPEND_ONLY);
        boolean present = get(inode, name).isPresent();
        if (expectation == (present ? Expectation.ABSENT : Expectation.PRESENT)) {
            throw new RefusedException(present ? Refusal.EEXIST : Refusal.ENODATA);
        }
        ExtInode changed;
        if (name.equals(PosixAcl.ACCESS)) {
            PosixAcl acl = new PosixAcl(value);
            changed = acl.isExtended() ? put(inode, name, value) : present ? store.remove(inode, name) : inode;
            changed.setMode(acl.applyTo(changed.mode()));
        } else {
            changed = put(inode, name, name.equals(PosixAcl.DEFAULT) ? checkedDefault(inode, value) : value);
        }
        changed.markChanged();
        structures.filsys.store(changed);
    }

    /** Removing an ACL that is not there succeeds. */
    void remove(ExtInode inode, String name) throws IOException {
        ExtStructures.refuseIfFlagged(inode, ExtInode.IMMUTABLE | ExtInode.APPEND_ONLY);
        if (get(inode, name).isPresent()) {
            ExtInode changed = store.remove(inode, name);
            changed.markChanged();
            structures.filsys.store(changed);
        } else if (!name.startsWith("system.")) {
            throw new RefusedException(Refusal.ENODATA);
        }
    }

    /** Gives a stored inode other permissions, in its ACL too. Returns it as it is afterwards, for the caller to store. */
    ExtInode changePermissions(ExtInode inode, int permissions) throws IOException {
        Optional<byte[]> acl = store.get(inode, PosixAcl.ACCESS);
        ExtInode changed =
                acl.isPresent() ? put(inode, PosixAcl.ACCESS, new PosixAcl(acl.get()).withMode(permissions)) : inode;
        changed.setPermissions(permissions);
        return changed;
    }

    /** Gives a new, stored inode its directory's default ACL, or else applies the umask. Returns it as above. */
    ExtInode inherit(ExtInode inode, ExtInode directory, int umask) throws IOException {
        Optional<byte[]> inherited = store.get(directory, PosixAcl.DEFAULT);
        if (inherited.isEmpty()) {
            inode.setMode(inode.mode() & ~umask);
            return inode;
        }
        PosixAcl acl = new PosixAcl(inherited.get());
        int mode = inode.mode() & acl.applyTo(inode.mode());
        ExtInode changed = inode.isDirectory() ? put(inode, PosixAcl.DEFAULT, inherited.get()) : inode;
        changed = acl.isExtended() ? put(changed, PosixAcl.ACCESS, acl.withMode(mode)) : changed;
        changed.setMode(mode);
        return changed;
    }

    private static byte[] checkedDefault(ExtInode inode, byte[] value) throws RefusedException {
        if (!inode.isDirectory()) {
            throw new RefusedException(Refusal.EACCES);
        }
        PosixAcl acl = new PosixAcl(value);
        return acl.withMode(acl.applyTo(0));
    }

    private ExtInode put(ExtInode inode, String name, byte[] value) throws IOException {
        if (!structures.superblock.has(Feature.EXT_ATTR)) {
            throw new RefusedException(Refusal.EOPNOTSUPP);
        }
        structures.blockAllocator.requireTreeBlocks(1);
        return store.set(inode, name, value);
    }

    private static void checkSupported(String name) throws RefusedException {
        if (!SUPPORTED.matcher(name).matches()) {
            throw new RefusedException(Refusal.EOPNOTSUPP);
        }
    }
}
