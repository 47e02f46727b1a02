package org.cryptview.mount.fuse.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.Locale;
import java.util.function.Consumer;
import jnr.ffi.Pointer;
import org.cryptview.fs.tree.FileOperations;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.mount.fuse.kernel.FuseReply;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.mount.fuse.kernel.Opcode;
import org.cryptview.mount.fuse.kernel.RequestFailures;
import org.cryptview.os.posix.Errno;

/** Answers one thread's requests for a mount of files. A request names an inode, and never a path. */
final class FileRequests {
    /** The field of struct fuse_access_in. */
    private static final int ACCESS_MASK = 0;

    private final FileSystemSession session;
    private final FileOperations files;
    private final FuseRequest request;
    private final FuseReply reply;
    private final Permissions permissions;
    private final NameRequests names;
    private final ListingRequests listings;
    private final StatusRequests status;
    private final ContentRequests content;
    private final AttributeRequests attributes;
    private final IoctlRequests ioctls;

    FileRequests(FileSystemSession session, FuseRequest request, Consumer<Pointer> kernel) {
        this.session = session;
        this.files = session.files;
        this.request = request;
        this.reply = new FuseReply(session.policy.backend(), files.blockSize(), session.policy.secondsValid(), kernel);
        Caller caller = new Caller(session.policy, request);
        this.permissions = new Permissions(session, caller);
        this.names = new NameRequests(session, request, reply, caller, permissions);
        this.listings = new ListingRequests(session, request, reply, permissions);
        this.status = new StatusRequests(session, request, reply, caller, permissions);
        this.content = new ContentRequests(session, request, reply, caller, permissions);
        this.ioctls = new IoctlRequests(session, request, reply, caller);
        this.attributes = new AttributeRequests(session, request, reply, caller, permissions);
    }

    void answer() {
        Opcode opcode = request.opcode();
        reply.begin();
        int result = 0;
        try {
            permissions.admit(opcode);
            if (isUse(opcode)) {
                session.uses.increment();
            }
            dispatch(opcode, request.inode());
        } catch (RefusedException refusal) {
            result = Errno.valueOf(refusal.reason().name()).negated();
        } catch (ErrnoException refusal) {
            result = refusal.errno().negated();
        } catch (Throwable failure) {
            result = RequestFailures.report(opcode.name().toLowerCase(Locale.ROOT), failure, session.log);
        }
        if (opcode != Opcode.FORGET && opcode != Opcode.BATCH_FORGET) {
            reply.send(request.unique(), result);
        }
    }

    /** df and the desktop look at every mount's top directory, again and again. A listing of it does count. */
    private boolean isUse(Opcode opcode) {
        return switch (opcode) {
            case STATFS, FORGET, BATCH_FORGET, OTHER -> false;
            case GETATTR, ACCESS, GETXATTR, OPENDIR, RELEASEDIR -> request.inode() != FileOperations.TOP_DIRECTORY;
            default -> true;
        };
    }

    private void dispatch(Opcode opcode, int inode) throws IOException {
        switch (opcode) {
            case INIT -> session.agree(request, reply);
            case STATFS -> reply.usage(files.usage());
            case LOOKUP -> names.lookUp(inode);
            case FORGET -> files.forget(inode, request.longAt(0));
            case BATCH_FORGET -> forgetBatch();
            case GETATTR -> reply.attributes(files.status(inode));
            case SETATTR -> status.change(inode);
            case ACCESS -> permissions.answerAccess(inode, request.intAt(ACCESS_MASK));
            case READLINK -> reply.body().put(files.readLink(inode).getBytes(ISO_8859_1));
            case SYMLINK -> names.makeSymlink(inode);
            case MKNOD -> names.makeNode(inode);
            case MKDIR -> names.makeDirectory(inode);
            case CREATE, TMPFILE -> names.createAndOpen(inode, opcode == Opcode.CREATE);
            case LINK -> names.link(inode);
            case UNLINK -> names.unlink(inode);
            case RMDIR -> names.removeDirectory(inode);
            case RENAME -> names.rename(inode);
            case RENAME2 -> names.renameWithFlags(inode);
            case OPEN -> content.open(inode);
            case OPENDIR -> listings.open(inode);
            case READDIR, READDIRPLUS -> listings.list(inode, opcode == Opcode.READDIRPLUS);
            case READ -> content.read(inode);
            case WRITE -> content.write(inode);
            case FALLOCATE -> content.allocate(inode);
            case LSEEK -> content.seek(inode);
            case FSYNC, FSYNCDIR -> content.sync();
            case GETXATTR -> attributes.get(inode);
            case LISTXATTR -> attributes.list(inode);
            case SETXATTR -> attributes.set(inode);
            case REMOVEXATTR -> attributes.remove(inode);
            case IOCTL -> ioctls.control(inode);
            case RELEASEDIR -> listings.release(inode);
            case FLUSH -> content.flush();
            case RELEASE, DESTROY -> {}
            case OTHER -> throw new ErrnoException(Errno.ENOSYS);
        }
    }

    /** A count, and then so many pairs of a node and its references. */
    private void forgetBatch() throws IOException {
        for (int i = 0, at = Long.BYTES; i < request.intAt(0); i++, at += 2 * Long.BYTES) {
            files.forget(request.inodeAt(at), request.longAt(at + Long.BYTES));
        }
    }
}
