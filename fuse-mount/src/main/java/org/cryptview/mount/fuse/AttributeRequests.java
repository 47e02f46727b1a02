package org.cryptview.mount.fuse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.cryptview.error.UnsupportedException;
import org.cryptview.ext4.api.FileOperations;
import org.cryptview.ext4.api.FileStatus;
import org.cryptview.ext4.api.RefusedException;
import org.cryptview.ext4.api.StatusChange;
import org.cryptview.os.posix.Errno;
import org.cryptview.os.posix.Posix;

/** The requests for extended attributes, and the ioctls of lsattr, chattr and fstrim. */
final class AttributeRequests {
    /** macOS adds a position, which only a resource fork has. */
    private static final int NAME = Posix.IS_MAC ? 16 : 8;

    /** macOS has no namespaces, so all its attributes are kept in the user's. */
    private static final String NAMESPACE = Posix.IS_MAC ? "user." : "";

    private static final int XATTR_CREATE = Posix.IS_MAC ? 2 : 1;
    private static final int XATTR_REPLACE = Posix.IS_MAC ? 4 : 2;

    private static final int CLEAR_SET_GROUP_ID = 1;

    private static final int GET_FLAGS = 0x8008_6601;
    private static final int SET_FLAGS = 0x4008_6602;
    private static final int GET_XFS_ATTRIBUTES = 0x801c_581f;
    private static final int TRIM = 0xc018_5879;

    /** Immutable and append-only, which no other user may set or clear. */
    private static final int FLAGS_OF_ROOT = 0x30;

    /** The length of a struct fuse_ioctl_in. */
    private static final int ARGUMENT = 32;

    private final FileSystemSession session;
    private final FileOperations files;
    private final FuseRequest request;
    private final FuseReply reply;
    private final Caller caller;
    private final Permissions permissions;

    AttributeRequests(
            FileSystemSession session, FuseRequest request, FuseReply reply, Caller caller, Permissions permissions) {
        this.session = session;
        this.files = session.files;
        this.request = request;
        this.reply = reply;
        this.caller = caller;
        this.permissions = permissions;
    }

    void get(int inode) throws IOException {
        String name = NAMESPACE + request.nameAt(NAME);
        permissions.checkReadAttribute(inode, name);
        send(files.attribute(inode, name).orElseThrow(() -> new RefusedException(Errno.ENODATA)));
    }

    /** The kernel would let only root read a trusted one. */
    void list(int inode) throws IOException {
        send(files.attributeNames(inode).stream()
                .filter(name -> name.startsWith(NAMESPACE) && (caller.isRoot() || !name.startsWith("trusted.")))
                .map(name -> name.substring(NAMESPACE.length()) + "\0")
                .collect(joining())
                .getBytes(ISO_8859_1));
    }

    void set(int inode) throws IOException {
        int nameAt = session.hasLongSetXattr() ? 16 : NAME;
        String name = request.nameAt(nameAt);
        permissions.checkChangeAttribute(inode, NAMESPACE + name);
        int flags = request.intAt(4);
        FileOperations.Expectation expectation = (flags & XATTR_CREATE) != 0
                ? FileOperations.Expectation.ABSENT
                : (flags & XATTR_REPLACE) != 0 ? FileOperations.Expectation.PRESENT : FileOperations.Expectation.NONE;
        files.setAttribute(
                inode, NAMESPACE + name, request.copyOf(nameAt + name.length() + 1, request.intAt(0)), expectation);
        boolean toldToClear = session.hasLongSetXattr() && (request.intAt(8) & CLEAR_SET_GROUP_ID) != 0;
        if (name.equals(AccessRights.ACL_ATTRIBUTE) && (toldToClear || permissions.clearsSetGroupId(inode))) {
            files.change(
                    inode, StatusChange.ofPermissions(files.status(inode).permissions() & ~FileStatus.SET_GROUP_ID));
        }
        // An ACL sets the mode, and any attribute may take a block.
        reply.invalidateStatus(inode);
    }

    void remove(int inode) throws IOException {
        String name = NAMESPACE + request.nameAt(0);
        permissions.checkChangeAttribute(inode, name);
        files.removeAttribute(inode, name);
        reply.invalidateStatus(inode);
    }

    /** The reply is a struct fuse_ioctl_out, and then the result, padded to the length that the kernel expects. */
    void control(int inode) throws IOException {
        ByteBuffer result = ByteBuffer.allocate(request.intAt(28)).order(ByteOrder.nativeOrder());
        switch (request.intAt(12)) {
            case GET_FLAGS -> result.putInt(files.status(inode).flags());
            case SET_FLAGS -> setFlags(inode, request.intAt(ARGUMENT));
            // Linux asks for these before it sets any flags. We have none of them.
            case GET_XFS_ATTRIBUTES -> {}
            case TRIM ->
                result.putLong(request.longAt(ARGUMENT)).putLong(trim()).putLong(request.longAt(ARGUMENT + 16));
            default -> throw new RefusedException(Errno.ENOTTY);
        }
        reply.body().putLong(0).putLong(0).put(result.array());
    }

    private void setFlags(int inode, int flags) throws IOException {
        if (((files.status(inode).flags() ^ flags) & FLAGS_OF_ROOT) != 0 && !caller.isRoot()) {
            throw new RefusedException(Errno.EPERM);
        }
        files.setFlags(inode, flags);
        reply.invalidateStatus(inode);
    }

    /** Linux lets only root trim. Here the mount's owner may too, who has asked for discards, and can write to the container. */
    private long trim() throws IOException {
        if (!caller.isRootOrOwner()) {
            throw new RefusedException(Errno.EPERM);
        }
        session.threads.expectDelay();
        try {
            return files.trim(request.longAt(ARGUMENT), request.longAt(ARGUMENT + 8), request.longAt(ARGUMENT + 16));
        } catch (UnsupportedException noHolesBeneath) {
            throw new RefusedException(Errno.EOPNOTSUPP);
        }
    }

    /** A caller that has no room asks only for the length. */
    private void send(byte[] value) throws RefusedException {
        int room = request.intAt(0);
        if (room == 0) {
            reply.count(value.length);
        } else if (value.length <= room) {
            reply.body().put(value);
        } else {
            throw new RefusedException(Errno.ERANGE);
        }
    }
}
