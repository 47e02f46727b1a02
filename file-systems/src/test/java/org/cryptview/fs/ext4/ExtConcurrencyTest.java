package org.cryptview.fs.ext4;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads that each keep their own files in one folder, while the others allocate, free and commit. e2fsprogs is the judge. */
@Timeout(120)
class ExtConcurrencyTest {
    private static final NewFile FILE = NewFile.of(0x81a4, 0, 0);
    private static final int THREADS = 6;
    private static final int LARGEST = 60_000;

    @ParameterizedTest
    @ValueSource(strings = {"", "-O ^extent,^64bit", "-O ^has_journal"})
    void noThreadSeesOrSpoilsAnothersBytes(String options, @TempDir Path folder) throws Exception {
        ExtImage image = new ExtImage(folder, options, ":");
        Map<String, byte[]> expected = new HashMap<>();
        try (Vfs files = ExtImage.openToWrite(image.storage())) {
            List<FutureTask<Map<String, byte[]>>> workers = IntStream.range(0, THREADS)
                    .mapToObj(seed -> new FutureTask<>(new Worker(files, seed)::work))
                    .toList();
            workers.forEach(worker -> new Thread(worker).start());
            for (FutureTask<Map<String, byte[]>> worker : workers) {
                expected.putAll(worker.get());
            }
        }
        image.assertClean();
        image.sh("mkdir out; debugfs -R 'rdump / out' image 2>/dev/null; rmdir out/lost+found");
        assertThat(folder.resolve("out").toFile().list()).isNotEmpty().hasSameSizeAs(expected.keySet());
        for (String name : expected.keySet()) {
            assertThat(Files.readAllBytes(folder.resolve("out/" + name)))
                    .as(name)
                    .isEqualTo(expected.get(name));
        }
    }

    private static final class Worker {
        private final Vfs files;
        private final int seed;
        private final Random random;
        private final Map<String, byte[]> contents = new HashMap<>();

        Worker(Vfs files, int seed) {
            this.files = files;
            this.seed = seed;
            this.random = new Random(seed);
        }

        Map<String, byte[]> work() throws IOException {
            for (int step = 0; step < 400; step++) {
                String name = anyName();
                if (contents.putIfAbsent(name, new byte[0]) == null) {
                    files.forget(
                            files.create(files.root(), FileName.of(name), FILE).id(), 1);
                }
                FileId inode = files.lookUp(files.root(), FileName.of(name))
                        .orElseThrow()
                        .id();
                ByteBuffer found = ByteBuffer.allocate(2 * LARGEST);
                files.read(inode, 0, found);
                assertThat(found.flip()).as(name).isEqualTo(ByteBuffer.wrap(contents.get(name)));
                change(name, inode);
                files.forget(inode, 1);
            }
            return contents;
        }

        private void change(String name, FileId inode) throws IOException {
            int position = random.nextInt(LARGEST);
            switch (random.nextInt(8)) {
                case 0 -> {
                    if (random.nextBoolean()) {
                        files.sync();
                    } else {
                        files.datasync();
                    }
                }
                case 1 -> {
                    files.unlink(files.root(), FileName.of(name));
                    contents.remove(name);
                }
                case 2 -> {
                    String other = anyName();
                    files.rename(new Rename(
                            files.root(), FileName.of(name), files.root(), FileName.of(other), Rename.Mode.REPLACE));
                    contents.put(other, contents.remove(name));
                }
                case 3 -> {
                    files.change(inode, StatusChange.ofSize(position));
                    contents.put(name, Arrays.copyOf(contents.get(name), position));
                }
                default -> write(name, inode, position);
            }
        }

        private void write(String name, FileId inode, int position) throws IOException {
            byte[] bytes = new byte[1 + random.nextInt(LARGEST)];
            random.nextBytes(bytes);
            files.write(inode, position, ByteBuffer.wrap(bytes));
            byte[] before = contents.get(name);
            byte[] after = Arrays.copyOf(before, Math.max(before.length, position + bytes.length));
            System.arraycopy(bytes, 0, after, position, bytes.length);
            contents.put(name, after);
        }

        private String anyName() {
            return seed + "-" + random.nextInt(4);
        }
    }
}
