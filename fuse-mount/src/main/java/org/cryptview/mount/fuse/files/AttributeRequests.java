package org.cryptview.mount.fuse.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.Arrays;
import org.cryptview.fs.tree.Capabilities;
import org.cryptview.fs.tree.Expectation;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.os.posix.Errno;

/** The requests for extended attributes. */
final class AttributeRequests {
    /* The fields of struct fuse_getxattr_in and fuse_setxattr_in. macOS and a newer Linux each add one, before the name. */
    private static final int SIZE = 0;
    private static final int FLAGS = 4;
    private static final int MAC_POSITION = 8;
    private static final int LINUX_MORE_FLAGS = 8;
    private static final int NAME = 8;
    private static final int NAME_IF_LONG = 16;

    private static final int XATTR_CREATE = 1;
    private static final int XATTR_REPLACE = 2;
    private static final int CLEAR_SET_GROUP_ID = 1;

    /** The one attribute that macOS reads and writes in pieces, like a file. */
    private static final String RESOURCE_FORK = "user.com.apple.ResourceFork";

    /** Linux's limit for a value. */
    private static final int LARGEST_VALUE = 1 << 16;

    private final FileSystemSession session;
    private final Vfs files;
    private final FuseRequest request;
    private final FilesReply reply;
    private final Caller caller;
    private final Permissions permissions;
    private final boolean isMac;

    /** macOS has no namespaces, so all its attributes are kept in the user's. */
    private final String namespace;

    AttributeRequests(
            FileSystemSession session, FuseRequest request, FilesReply reply, Caller caller, Permissions permissions) {
        this.session = session;
        this.files = session.files;
        this.request = request;
        this.reply = reply;
        this.caller = caller;
        this.permissions = permissions;
        this.isMac = session.policy.backend().isMac();
        this.namespace = isMac ? "user." : "";
    }

    /** Where there are none, ENOSYS has Linux ask no more. */
    void get(FileId id) throws IOException {
        if (!isMac && !files.has(Capabilities.Attributes.class)) {
            throw new ErrnoException(Errno.ENOSYS);
        }
        String name = namespace + request.nameAt(isMac ? NAME_IF_LONG : NAME);
        permissions.checkReadAttribute(id, name);
        int position = position(name);
        byte[] value = files.attribute(id, name).orElseThrow(() -> new ErrnoException(Errno.ENODATA));
        if (isResourceFork(name) && request.intAt(SIZE) != 0) {
            int start = Math.min(position, value.length);
            reply.body().put(value, start, Math.min(value.length - start, request.intAt(SIZE)));
        } else {
            send(value);
        }
    }

    /** The kernel would let only root read a trusted one. */
    void list(FileId id) throws IOException {
        send(files.attributeNames(id).stream()
                .filter(name -> name.startsWith(namespace) && (caller.isRoot() || !name.startsWith("trusted.")))
                .map(name -> name.substring(namespace.length()) + "\0")
                .collect(joining())
                .getBytes(ISO_8859_1));
    }

    void set(FileId id) throws IOException {
        int nameAt = isMac || session.hasLongSetXattr() ? NAME_IF_LONG : NAME;
        String given = request.nameAt(nameAt);
        String name = namespace + given;
        permissions.checkChangeAttribute(id, name);
        int position = position(name);
        byte[] value = request.copyOf(nameAt + given.length() + 1, request.intAt(SIZE));
        files.setAttribute(
                id,
                name,
                isResourceFork(name) ? forkWith(id, position, value) : value,
                position > 0 ? Expectation.NONE : expectation());
        boolean toldToClear = session.hasLongSetXattr() && (request.intAt(LINUX_MORE_FLAGS) & CLEAR_SET_GROUP_ID) != 0;
        if (name.equals(AccessRights.ACL_ATTRIBUTE) && (toldToClear || permissions.clearsSetGroupId(id))) {
            files.change(id, StatusChange.ofPermissions(files.status(id).permissions() & ~FileStatus.SET_GROUP_ID));
        }
        // An ACL sets the mode, and any attribute may take a block.
        reply.invalidateStatus(id);
    }

    void remove(FileId id) throws IOException {
        String name = namespace + request.firstName();
        permissions.checkChangeAttribute(id, name);
        files.removeAttribute(id, name);
        reply.invalidateStatus(id);
    }

    /** macOS has the same two flags, one bit higher. */
    private Expectation expectation() {
        int flags = request.intAt(FLAGS) >> (isMac ? 1 : 0);
        return (flags & XATTR_CREATE) != 0
                ? Expectation.ABSENT
                : (flags & XATTR_REPLACE) != 0 ? Expectation.PRESENT : Expectation.NONE;
    }

    private boolean isResourceFork(String name) {
        return isMac && name.equals(RESOURCE_FORK);
    }

    private int position(String name) throws ErrnoException {
        long position = isMac ? Integer.toUnsignedLong(request.intAt(MAC_POSITION)) : 0;
        if (position != 0 && !isResourceFork(name)) {
            throw new ErrnoException(Errno.EINVAL);
        }
        return (int) Math.min(position, LARGEST_VALUE);
    }

    /** As in a file, what lies before and after the piece stays. */
    private byte[] forkWith(FileId id, int position, byte[] piece) throws IOException {
        if (position + piece.length >= LARGEST_VALUE) {
            throw new ErrnoException(Errno.ENOSPC);
        }
        byte[] old = files.attribute(id, RESOURCE_FORK).orElse(new byte[0]);
        byte[] fork = Arrays.copyOf(old, Math.max(old.length, position + piece.length));
        System.arraycopy(piece, 0, fork, position, piece.length);
        return fork;
    }

    /** A caller that has no room asks only for the length. */
    private void send(byte[] value) throws ErrnoException {
        int room = request.intAt(SIZE);
        if (room == 0) {
            reply.count(value.length);
        } else if (value.length <= room) {
            reply.body().put(value);
        } else {
            throw new ErrnoException(Errno.ERANGE);
        }
    }
}
