package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileOperations;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.mount.fuse.kernel.FuseReply;
import org.cryptview.mount.fuse.kernel.FuseRequest;

/** The requests that list a directory. */
final class ListingRequests {
    private final FileOperations files;
    private final Optional<OpenListings> listings;
    private final FuseRequest request;
    private final FuseReply reply;
    private final Permissions permissions;

    ListingRequests(FileSystemSession session, FuseRequest request, FuseReply reply, Permissions permissions) {
        this.files = session.files;
        this.listings = session.listings;
        this.request = request;
        this.reply = reply;
        this.permissions = permissions;
    }

    /** Unlike OPEN, it is never left out, since a listing is how others find out whether we still answer. */
    void open(int directory) throws IOException {
        permissions.check(directory, AccessRights.READ);
        reply.openedDirectory(listings.map(OpenListings::newHandle).orElse(0L));
    }

    void release(int directory) {
        listings.ifPresent(open -> open.release(directory, request.handle()));
    }

    /** One batch of the file system's is enough, since the kernel asks until it gets nothing. */
    void list(int directory, boolean withEntries) throws IOException {
        reply.reserve(request.transferLength());
        List<DirectoryEntry> entries = listings.isPresent()
                ? listings.get().list(directory, request.handle(), request.transferOffset(), request.transferLength())
                : files.list(directory, request.transferOffset());
        for (DirectoryEntry entry : entries) {
            if (reply.length() + reply.lengthOf(entry, withEntries) > request.transferLength()) {
                return;
            }
            if (withEntries) {
                held(entry).ifPresentOrElse(reply::entry, reply::noEntry);
            }
            reply.listed(entry);
        }
    }

    /** A damaged file is listed all the same. Its error comes when it is looked up. */
    private Optional<FileStatus> held(DirectoryEntry entry) {
        try {
            return entry.isDotOrDotDot() ? Optional.empty() : Optional.of(files.hold(entry.inode()));
        } catch (IOException damaged) {
            return Optional.empty();
        }
    }
}
