package org.cryptview.task.incoming;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.storage.Run;
import org.cryptview.task.sparse.DataSink;

/**
 * A file of any type that is to be copied in.
 *
 * @param path from the top of its source, which itself has no steps
 * @param origin what messages call it
 * @param attributes the extended ones, with a character for each byte of a name
 * @param sameAs the path of an earlier file, of which this is a hard link
 * @param data that of a regular file. A hard link may have none of its own.
 */
public record IncomingFile(
        List<FileName> path,
        String origin,
        NewFile inode,
        Instant accessed,
        Instant modified,
        Map<String, byte[]> attributes,
        Optional<List<FileName>> sameAs,
        Optional<Data> data) {

    /** A folder or a stream of files. */
    public interface Supply {
        /** A folder comes before what is in it, if it comes at all. A file's data can be read only during its turn. */
        void forEach(IOConsumer<IncomingFile> action) throws IOException;
    }

    /** The bytes of a regular file. */
    public interface Data {
        /** As far as it is known beforehand. */
        long size();

        /** The ranges that are no holes. */
        List<Run> pieces() throws IOException;

        /** Hands the sink those, in order, and returns the file's size. */
        long copyTo(DataSink sink) throws IOException;
    }

    public FileType type() {
        return inode.type();
    }

    /** As reproducible builds have it: no time is later than theirs, and reading the file has left no trace. */
    public IncomingFile clampedTo(Instant latest) {
        Instant time = modified.isAfter(latest) ? latest : modified;
        return new IncomingFile(path, origin, inode, time, time, attributes, sameAs, data);
    }
}
