package org.cryptview.task.tar;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.os.process.Resources;
import org.cryptview.task.incoming.IncomingFile;
import org.cryptview.user.DelayedMeter;
import org.cryptview.user.Failure;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;

/** A tar file, perhaps packed with gzip, that can be read more than once. */
public final class TarArchive implements IncomingFile.Supply {
    private static final int BUFFER = 64 * 1024;
    private static final byte[] GZIP = {0x1f, (byte) 0x8b};

    private final String name;
    private final IOSupplier<InputStream> opener;

    TarArchive(String name, IOSupplier<InputStream> opener) {
        this.name = name;
        this.opener = opener;
    }

    /** A pipe, or "-", is read to its end now, and kept encrypted in a folder with room until the resources are closed. */
    public static TarArchive at(Path path, Path folderWithRoom, User user, Resources resources) throws IOException {
        if (!path.toString().equals("-") && Files.isRegularFile(path)) {
            return new TarArchive(path.toString(), () -> Files.newInputStream(path));
        }
        InputStream pipe = path.toString().equals("-")
                ? StandardStreams.input()
                : resources.add(new FileInputStream(path.toFile()));
        EncryptedSpool spool = resources.add(new EncryptedSpool(folderWithRoom));
        try (ProgressMeter progress = new DelayedMeter(user, "Reading", OptionalLong.empty())) {
            spool.fill(pipe, progress::add);
        }
        return new TarArchive(path.toString().equals("-") ? "standard input" : path.toString(), spool::open);
    }

    @Override
    public void forEach(IOConsumer<IncomingFile> action) throws IOException {
        try (InputStream file = new BufferedInputStream(opener.get(), BUFFER)) {
            file.mark(GZIP.length);
            boolean isPacked = Arrays.equals(file.readNBytes(GZIP.length), GZIP);
            file.reset();
            if (!isPacked) {
                new TarReader(name, file).forEach(action);
                return;
            }
            try (InputStream unpacked =
                    new BufferedInputStream(new GZIPInputStream(alwaysAvailable(file), BUFFER), BUFFER)) {
                new TarReader(name, unpacked).forEach(action);
                // gzip's checksum comes last.
                unpacked.transferTo(OutputStream.nullOutputStream());
            } catch (ZipException | EOFException e) {
                throw new Failure(
                        name + (e instanceof EOFException ? " is cut short" : " is damaged: " + Failure.reason(e)),
                        null);
            }
        }
    }

    /** Java looks for a second member of a gzip file, as pigz and cat make them, only if the stream says that more is waiting. */
    private static InputStream alwaysAvailable(InputStream stream) {
        return new FilterInputStream(stream) {
            @Override
            public int available() {
                return 1;
            }
        };
    }
}
