package org.cryptview.fs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FilePath;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.DirectoryReader;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/** Uses the files of an image, for the tests that damage one field each. */
public record DamagedFiles(byte[] image) {
    public Vfs open() throws IOException {
        Storage volume = new MemoryStorage(image);
        return new Vfs(FileSystemTypes.readerFor(volume, warning -> {})
                .openToRead(volume, OpenOptions.AS_ROOT, warning -> {}));
    }

    public long numberOf(String path) throws IOException {
        try (Vfs files = open()) {
            return files.resolve(files.root(), FilePath.of(path), false).id().number();
        }
    }

    /** Reads a file's attributes, and returns its content, its target or its names. */
    public String use(String path) throws IOException {
        try (Vfs files = open()) {
            FileStatus file = files.resolve(files.root(), FilePath.of(path), false);
            for (String name : files.attributeNames(file.id())) {
                files.attribute(file.id(), name);
            }
            if (file.type() == FileType.SYMLINK) {
                return files.readLink(file.id()).latin1();
            }
            if (file.type() == FileType.DIRECTORY) {
                List<String> names = new ArrayList<>();
                list(files, file.id(), names);
                return String.join(" ", names);
            }
            ByteBuffer bytes = ByteBuffer.allocate(400_000);
            files.read(file.id(), 0, bytes);
            return ISO_8859_1.decode(bytes.flip()).toString();
        }
    }

    /** Adds the names as it comes to them, so they are there even if it fails. */
    public static void list(Vfs files, FileId directory, List<String> names) throws IOException {
        DirectoryReader reader = new DirectoryReader(files, directory);
        for (Optional<DirectoryEntry> entry = reader.next(); entry.isPresent(); entry = reader.next()) {
            names.add(entry.get().name().toString());
        }
    }

    public static void fuzzALittle(byte[] sound) throws IOException {
        ReaderFuzzer fuzzer = new ReaderFuzzer(sound);
        Random random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 300; round++) {
            byte[] changes = new byte[4 * (1 + round % 20)];
            random.nextBytes(changes);
            refused += fuzzer.isAccepted(changes) ? 0 : 1;
        }
        assertThat(refused).isBetween(20, 290);
    }
}
