package org.cryptview.task.extract;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.error.BusyException;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.source.ContainerFiles;
import org.cryptview.task.files.Omissions;
import org.cryptview.task.sparse.DataSink;
import org.cryptview.task.sparse.ZeroSkippingSink;
import org.cryptview.user.Failure;

/** Makes the extracted files, by the same rules for every file system. The command's inputs are never replaced. */
record TargetFiles(boolean replacing, List<Path> inputs) {
    private static final int HOLE = 64 * 1024;

    /** The folder to copy into, which is made if it is missing. */
    TargetPath top(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            CallingUser.current().takeOver(Files.createDirectory(folder, PrivateFiles.FOLDER));
        }
        return TargetPath.of(folder);
    }

    /** Removes a file that has the name, if that is allowed. */
    void makeWay(TargetPath target) throws IOException {
        Path path = target.path();
        if (!Files.exists(path, NOFOLLOW_LINKS)) {
            return;
        }
        if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
            throw new BusyException(target + " exists already, as a folder");
        }
        if (!replacing) {
            throw new BusyException(target + " exists already", "name another folder, or add --force to replace files");
        }
        ContainerFiles.checkApart(path, inputs);
        Files.delete(path);
    }

    /** Runs of zeros become holes. A file that could not be finished is deleted. */
    static void write(Path path, long size, IOConsumer<DataSink> source) throws IOException {
        FileChannel file = FileChannel.open(path, Set.of(StandardOpenOption.CREATE_NEW, WRITE), PrivateFiles.FILE);
        try (file) {
            source.accept(new ZeroSkippingSink(HOLE, (position, bytes) -> {
                while (bytes.hasRemaining()) {
                    file.write(bytes, position + bytes.position());
                }
            }));
            if (file.size() < size) {
                file.write(ByteBuffer.allocate(1), size - 1);
            }
        } catch (IOException e) {
            Files.delete(path);
            throw Omissions.concernsOneFile(e)
                    ? e
                    : new IOException("cannot extract " + path + ": " + Failure.reason(e), e);
        }
    }
}
