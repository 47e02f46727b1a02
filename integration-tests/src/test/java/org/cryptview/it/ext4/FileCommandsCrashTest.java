package org.cryptview.it.ext4;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.cli.terminal.PromptingTerminal;
import org.cryptview.files.ContainerFileSystems;
import org.cryptview.files.FileSystemOptions;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.WritableType;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.task.files.Compaction;
import org.cryptview.task.files.InnerFiles;
import org.cryptview.task.files.Removal;
import org.cryptview.task.incoming.Put;
import org.cryptview.user.User;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code put}, {@code rm} and {@code compact} are stopped after every write, with the unsynced ones dropped, reordered or torn. */
class FileCommandsCrashTest {
    private static final User USER = new PromptingTerminal();

    @TempDir
    Path folder;

    private final SplittableRandom random = new SplittableRandom(1);
    private byte[] image = {};
    private String fsck = "";

    @ParameterizedTest
    @CsvSource({
        "mke2fs -qF -t ext4 -b 1024, e2fsck -fn",
        "mkfs.exfat -c 4K -b 4096, fsck.exfat -n",
        "mkfs.fat, fsck.fat -n"
    })
    void eachFileIsTheOldOneOrTheNewOne(String mkfs, String checker) throws IOException {
        fsck = checker;
        Files.write(folder.resolve("image"), new byte[3 << 20]);
        run(mkfs);
        image = Files.readAllBytes(folder.resolve("image"));
        int crashes = 0;
        for (int round = 0; round < 4; round++) {
            String source = makeSource("source" + round) + "/.";
            crashes += crashEverywhere(inner -> new Put(inner, true, List.of(), USER).copy(List.of(source), "/"));
            crashes += crashEverywhere(inner -> Removal.remove(inner, List.of("folder 1", "file 0"), true, true, USER));
            crashes += crashEverywhere(inner -> Compaction.trim(inner, USER));
        }
        assertThat(crashes).isGreaterThan(150);
    }

    private Path makeSource(String name) throws IOException {
        for (int number = 0; number < 12; number++) {
            byte[] bytes = new byte[random.nextInt(number == 5 ? 500_000 : 20_000)];
            random.nextBytes(bytes);
            Path parent = folder.resolve(name + (number % 3 == 0 ? "" : "/folder " + number % 3));
            Files.write(
                    Files.createDirectories(parent)
                            .resolve("file " + number + (number > 8 ? " with a long name".repeat(14) : "")),
                    bytes);
        }
        return folder.resolve(name);
    }

    /** Returns the number of crashes. After each, running the command again gives what a run without one does. */
    private int crashEverywhere(IOConsumer<InnerFiles> command) throws IOException {
        Map<String, ByteBuffer> before = filesIn(image);
        RecordingDisk disk = new RecordingDisk(image.clone());
        change(disk, command);
        Map<String, ByteBuffer> after = filesIn(disk.content());
        assertThat(disk.synced()).isEqualTo(disk.writes().size());
        for (int last = 0; last < disk.writes().size(); last++) {
            byte[] crashed = disk.cutPowerAfter(last, random);
            Map<String, ByteBuffer> found = filesIn(crashed);
            for (String path : Stream.concat(before.keySet().stream(), found.keySet().stream())
                    .toList()) {
                boolean isOldOrNew = Objects.equals(found.get(path), before.get(path))
                        || Objects.equals(found.get(path), after.get(path));
                assertThat(isOldOrNew || path.endsWith("/.cryptview-put"))
                        .as("%s after write %d", path, last)
                        .isTrue();
            }
            change(new RecordingDisk(crashed), command);
            assertThat(filesIn(crashed).equals(after))
                    .as("the second run after write %d", last)
                    .isTrue();
            if (last % 5 == 0) {
                Files.write(folder.resolve("image"), crashed);
                assertThat(run(fsck)).doesNotContain("? no");
            }
        }
        image = disk.content();
        return disk.writes().size();
    }

    private static void change(Storage volume, IOConsumer<InnerFiles> command) throws IOException {
        WritableType type = FileSystemTypes.writerFor(volume);
        type.recover(volume);
        InnerFiles.change(type, volume, InstantSource.system(), USER, command);
        volume.sync();
    }

    private static Map<String, ByteBuffer> filesIn(byte[] volume) throws IOException {
        Map<String, ByteBuffer> contents = new HashMap<>();
        try (FileSystem files = ContainerFileSystems.open(
                        new MemoryStorage(volume), new FileSystemOptions().warnings(warning -> {}));
                Stream<Path> all = Files.walk(files.getPath("/"))) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                contents.put(file.toString(), ByteBuffer.wrap(Files.readAllBytes(file)));
            }
        }
        return contents;
    }

    private String run(String program) throws IOException {
        return Programs.run(Stream.concat(
                        Stream.of(program.split(" ")),
                        Stream.of(folder.resolve("image").toString()))
                .toList());
    }
}
