package org.cryptview.fs.fatcore;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.Shell;
import org.cryptview.fs.SmallImages;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Rename;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.MemoryStorage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Crashes within the renames that {@link CrashWorkload} does not make. */
@EnabledOnOs(OS.LINUX)
class FatRenameCrashTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"fat", "exfat"})
    void aNewSpellingNeverStaysBesideTheOld(String type) throws IOException {
        for (String content : List.of("", "text")) {
            Files.deleteIfExists(folder.resolve("image"));
            for (StrictCheck found : afterEachCrash(SmallImages.named(type, folder), files -> {
                FileId file = create(files, "name", "");
                files.sync();
                files.write(file, 0, UTF_8.encode(content));
                rename(files, "name", "Name");
            })) {
                assertThat(found.files.keySet())
                        .filteredOn("/name"::equalsIgnoreCase)
                        .hasSizeLessThan(2);
            }
        }
    }

    /** Windows keeps flags of its own in byte 12. */
    @Test
    void replacingAFileWithUnknownFlagsKeepsOneOfTheTwo() throws IOException {
        byte[] image = SmallImages.fat(folder);
        image[1600 + 12] = 1;
        for (StrictCheck found : afterEachCrash(image, files -> {
            create(files, "draft", "new");
            rename(files, "draft", "FILE");
        })) {
            assertThat(found.files.values()).anyMatch(bytes -> bytes.length == 3 || bytes.length == 1500);
        }
    }

    /** Windows and Linux put a set wherever it fits, so the sector with its clusters may be written without that with its times. */
    @Test
    void replacingAFileThatLiesAcrossTwoSectorsIsMended() throws IOException {
        Shell.run(folder, "truncate -s 3M image; mkfs.exfat -c 1024 -b 4096 image");
        byte[] image = Files.readAllBytes(folder.resolve("image"));
        try (Vfs files = FatPowerCuts.open(new MemoryStorage(image))) {
            create(files, "draft", "new");
            create(files, "file", "old text");
        }
        ByteBuffer disk = ByteBuffer.wrap(image).order(LITTLE_ENDIAN);
        int top = 512 * disk.getInt(88) + 1024 * (disk.getInt(96) - 2);
        System.arraycopy(image, top + 6 * 32, image, top + 15 * 32, 96);
        IntStream.range(6, 15).forEach(slot -> image[top + 32 * slot] = 5);
        image[top + 15 * 32 + 11]--;
        FatDamageTest.correctChecksum(image, top + 15 * 32);
        for (StrictCheck found : afterEachCrash(image, files -> rename(files, "draft", "file"))) {
            assertThat(found.files).containsKey("/file");
            assertThat(found.files.values()).anyMatch(bytes -> bytes.length == 3);
        }
    }

    /** What our next open leaves after each write, and after the last sector of each alone. */
    private static List<StrictCheck> afterEachCrash(byte[] image, IOConsumer<Vfs> work) throws IOException {
        List<byte[]> crashed = new ArrayList<>();
        try (Vfs files = FatPowerCuts.open(new ForwardingStorage(new MemoryStorage(image)) {
            @Override
            public synchronized void write(long position, ByteBuffer source) throws IOException {
                int skipped = Math.max(0, source.remaining() - 512);
                byte[] torn = image.clone();
                source.get(source.position() + skipped, torn, (int) position + skipped, source.remaining() - skipped);
                super.write(position, source);
                crashed.addAll(List.of(torn, image.clone()));
            }
        })) {
            work.accept(files);
        }
        assertThat(crashed).hasSizeGreaterThan(8);
        for (byte[] each : crashed) {
            FatPowerCuts.open(new MemoryStorage(each)).close();
        }
        List<StrictCheck> checks = crashed.stream().map(StrictCheck::new).toList();
        assertThat(checks)
                .allSatisfy(check ->
                        assertThat(List.of(check.harmful, check.untidy)).containsOnly(List.of()));
        return checks;
    }

    private static FileId create(Vfs files, String name, String content) throws IOException {
        FileId file = files.create(files.root(), FileName.of(name), NewFile.of(0x81a4, 0, 0))
                .id();
        files.write(file, 0, UTF_8.encode(content));
        return file;
    }

    private static void rename(Vfs files, String from, String to) throws IOException {
        files.rename(new Rename(files.root(), FileName.of(from), files.root(), FileName.of(to), Rename.Mode.REPLACE));
    }
}
