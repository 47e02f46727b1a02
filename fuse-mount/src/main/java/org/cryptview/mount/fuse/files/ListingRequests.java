package org.cryptview.mount.fuse.files;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.vfs.Listing;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.mount.fuse.kernel.FuseRequest;

/** The requests that list a directory. */
final class ListingRequests {
    private final Vfs files;
    private final Optional<OpenListings> listings;
    private final FuseRequest request;
    private final FilesReply reply;
    private final Permissions permissions;

    ListingRequests(FileSystemSession session, FuseRequest request, FilesReply reply, Permissions permissions) {
        this.files = session.files;
        this.listings = session.listings;
        this.request = request;
        this.reply = reply;
        this.permissions = permissions;
    }

    /** Unlike OPEN, it is never left out, since a listing is how others find out whether we still answer. */
    void open(FileId directory) throws IOException {
        permissions.check(directory, AccessRights.READ);
        reply.openedDirectory(listings.map(OpenListings::newHandle).orElse(0L));
    }

    void release() {
        listings.ifPresent(open -> open.release(request.node(), request.handle()));
    }

    /** One batch of the file system's is enough, since the kernel asks until it gets nothing. */
    void list(FileId directory, boolean withEntries) throws IOException {
        reply.reserve(request.transferLength());
        if (listings.isPresent()) {
            send(listings.get().list(directory, request), Optional.empty());
        } else {
            Listing listing = files.list(directory, request.transferOffset());
            send(listing.entries(), withEntries ? Optional.of(listing) : Optional.empty());
        }
    }

    /** For READDIRPLUS, which only Linux sends, each entry is looked up in its listing. */
    private void send(List<DirectoryEntry> entries, Optional<Listing> toLookUp) {
        for (DirectoryEntry entry : entries) {
            if (reply.length() + reply.lengthOf(entry, toLookUp.isPresent()) > request.transferLength()) {
                return;
            }
            toLookUp.ifPresent(listing -> lookUp(listing, entry).ifPresentOrElse(reply::entry, reply::noEntry));
            reply.listed(entry);
        }
    }

    /** A damaged file is listed all the same. Its error comes when it is looked up by itself. */
    private Optional<FileStatus> lookUp(Listing listing, DirectoryEntry entry) {
        try {
            return entry.name().isDotOrDotDot() ? Optional.empty() : files.lookUp(listing, entry);
        } catch (IOException damaged) {
            return Optional.empty();
        }
    }
}
