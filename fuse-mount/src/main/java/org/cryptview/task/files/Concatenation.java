package org.cryptview.task.files;

import java.io.IOException;
import java.nio.channels.WritableByteChannel;
import java.util.List;
import java.util.OptionalLong;
import org.cryptview.error.UnsupportedException;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.vfs.Location;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.Run;
import org.cryptview.user.DelayedMeter;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;

/** What cat(1) does. */
public final class Concatenation {
    private Concatenation() {}

    public static void write(Vfs files, List<String> paths, WritableByteChannel output, User user) throws IOException {
        Omissions omissions = new Omissions("read", user);
        FileReading reading = new FileReading(files);
        omissions.failAfter(() -> {
            for (String path : paths) {
                omissions.attempt(() -> path, () -> {
                    try (Location found = Location.of(files, FilePath.of(path), true)) {
                        write(reading, found.existing(), output, user);
                    }
                });
            }
        });
    }

    private static void write(FileReading reading, FileStatus file, WritableByteChannel output, User user)
            throws IOException {
        if (file.type() != FileType.REGULAR) {
            throw new UnsupportedException(
                    file.type() == FileType.DIRECTORY ? "it is a folder" : "it is a device, a pipe or a socket");
        }
        FileReading.checkNotEncrypted(file);
        try (DelayedMeter progress =
                new DelayedMeter(user, "Reading", OptionalLong.of(file.size()), !StandardStreams.outputIsTerminal())) {
            reading.read(file.id(), new Run(0, file.size()), (position, bytes) -> {
                progress.add(bytes.remaining());
                while (bytes.hasRemaining()) {
                    output.write(bytes);
                }
            });
        }
    }
}
