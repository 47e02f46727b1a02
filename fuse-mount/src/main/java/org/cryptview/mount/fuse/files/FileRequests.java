package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.util.Locale;
import java.util.function.Consumer;
import jnr.ffi.Pointer;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;
import org.cryptview.mount.fuse.kernel.Opcode;
import org.cryptview.mount.fuse.kernel.RequestFailures;
import org.cryptview.os.posix.Errno;

/** Answers one thread's requests for a mount of files. A request names a node, and never a path. */
final class FileRequests {
    /* The fields of struct fuse_access_in, fuse_forget_in and fuse_batch_forget_in, which its list of fuse_forget_one follows. */
    private static final int ACCESS_MASK = 0;
    private static final int FORGET_NLOOKUP = 0;
    private static final int BATCH_COUNT = 0;
    private static final int BATCH_LIST = 8;
    private static final int FORGET_ONE_NODEID = 0;
    private static final int FORGET_ONE_NLOOKUP = 8;
    private static final int FORGET_ONE_LENGTH = 16;

    private final FileSystemSession session;
    private final Vfs files;
    private final FuseRequest request;
    private final FilesReply reply;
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
        this.reply = new FilesReply(session, kernel);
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
            dispatch(opcode);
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
        names.invalidateStaleSpellings();
    }

    /** df and the desktop look at every mount's top directory, again and again. A listing of it does count. */
    private boolean isUse(Opcode opcode) {
        return switch (opcode) {
            case STATFS, FORGET, BATCH_FORGET, OTHER -> false;
            case GETATTR, ACCESS, GETXATTR, OPENDIR, RELEASEDIR -> request.node() != NodeIds.ROOT;
            default -> true;
        };
    }

    private void dispatch(Opcode opcode) throws IOException {
        switch (opcode) {
            case INIT -> session.agree(request, reply);
            case STATFS -> reply.usage(files.usage());
            case BATCH_FORGET -> forgetBatch();
            case FSYNC, FSYNCDIR -> content.sync();
            case RELEASEDIR -> listings.release();
            case FLUSH -> content.flush();
            case RELEASE, DESTROY -> {}
            case OTHER -> throw new ErrnoException(Errno.ENOSYS);
            default -> dispatchForFile(opcode, session.nodes.fileOf(request.node()));
        }
    }

    private void dispatchForFile(Opcode opcode, FileId id) throws IOException {
        switch (opcode) {
            case LOOKUP -> names.lookUp(id);
            case FORGET -> session.spellings.forget(id, request.longAt(FORGET_NLOOKUP));
            case GETATTR -> reply.attributes(files.status(id));
            case SETATTR -> status.change(id);
            case ACCESS -> permissions.answerAccess(id, request.intAt(ACCESS_MASK));
            case READLINK -> reply.body().put(files.readLink(id).bytes());
            case SYMLINK -> names.makeSymlink(id);
            case MKNOD -> names.makeNode(id);
            case MKDIR -> names.makeDirectory(id);
            case CREATE -> {
                session.declineOpenUnlessNeeded();
                names.createAndOpen(id, /* named= */ true);
            }
            case TMPFILE -> names.createAndOpen(id, /* named= */ false);
            case LINK -> names.link(id);
            case UNLINK -> names.unlink(id);
            case RMDIR -> names.removeDirectory(id);
            case RENAME -> names.rename(id);
            case RENAME2 -> names.renameWithFlags(id);
            case OPEN -> content.open(id);
            case OPENDIR -> listings.open(id);
            case READDIR, READDIRPLUS -> listings.list(id, opcode == Opcode.READDIRPLUS);
            case READ -> content.read(id);
            case WRITE -> content.write(id);
            case FALLOCATE -> content.allocate(id);
            case LSEEK -> content.seek(id);
            case GETXATTR -> attributes.get(id);
            case LISTXATTR -> attributes.list(id);
            case SETXATTR -> attributes.set(id);
            case REMOVEXATTR -> attributes.remove(id);
            case IOCTL -> ioctls.control(id);
            default -> throw new IllegalArgumentException(opcode + " is about no file");
        }
    }

    private void forgetBatch() throws IOException {
        for (int i = 0; i < request.intAt(BATCH_COUNT); i++) {
            int one = BATCH_LIST + i * FORGET_ONE_LENGTH;
            session.spellings.forget(
                    session.nodes.fileOf(request.longAt(one + FORGET_ONE_NODEID)),
                    request.longAt(one + FORGET_ONE_NLOOKUP));
        }
    }
}
