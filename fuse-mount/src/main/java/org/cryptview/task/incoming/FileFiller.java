package org.cryptview.task.incoming;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.Expectation;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.sparse.DataSink;
import org.cryptview.task.sparse.ZeroSkippingSink;

/** Gives a file in the container the data, the owners, the mode, the attributes and the times of an incoming one, as far as it can have them. */
record FileFiller(InnerFiles target, LongConsumer progress) {
    private static final int BLOCK = 4096;
    private static final List<String> ACLS = List.of("system.posix_acl_access", "system.posix_acl_default");

    /** Blocks of zeros become holes. */
    void fill(FileId id, IncomingFile file) throws IOException {
        Vfs files = target.files();
        target.checkNotInterrupted();
        if (file.data().isPresent()) {
            DataSink allButZeros = new ZeroSkippingSink(BLOCK, (position, bytes) -> files.write(id, position, bytes));
            long size = file.data().get().copyTo((position, bytes) -> {
                target.checkNotInterrupted();
                progress.accept(bytes.remaining());
                allButZeros.take(position, bytes);
            });
            if (files.status(id).size() < size) {
                files.change(id, StatusChange.ofSize(size));
            }
        }
        StatusChange times = StatusChange.ofTimes(file.accessed(), file.modified());
        if (!target.hasOwners()) {
            files.change(id, times);
            return;
        }
        NewFile inode = file.inode();
        files.change(
                id,
                new StatusChange(
                        Optional.of(inode.mode()),
                        Optional.of(inode.user()),
                        Optional.of(inode.group()),
                        Optional.empty(),
                        times.accessed(),
                        times.modified()));
        copyAttributes(id, file);
    }

    /** An ACL that the file has only from its folder goes. */
    private void copyAttributes(FileId id, IncomingFile file) throws IOException {
        for (String name : target.files().attributeNames(id)) {
            if (ACLS.contains(name) && !file.attributes().containsKey(name)) {
                target.files().removeAttribute(id, name);
            }
        }
        for (Map.Entry<String, byte[]> attribute : file.attributes().entrySet()) {
            try {
                target.files().setAttribute(id, attribute.getKey(), attribute.getValue(), Expectation.NONE);
            } catch (RefusedException refusal) {
                // One in a namespace that only its own file system has means nothing here.
                if (refusal.reason() != Refusal.EOPNOTSUPP) {
                    throw new UnsupportedException(
                            "its extended attribute " + new FileName(attribute.getKey()) + " cannot be set: "
                                    + refusal.getMessage(),
                            refusal.reason() == Refusal.EINVAL
                                    ? null
                                    : "all the attributes of a file must fit into one block of "
                                            + target.files().blockSize() + " bytes");
                }
            }
        }
    }
}
