package org.cryptview.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ReadOnlyFileSystemException;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.security.SecureRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.cryptview.container.Blueprint;
import org.cryptview.container.HeaderArea;
import org.cryptview.container.KdfFunction;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.LuksOptions;
import org.cryptview.crypto.Secret;
import org.cryptview.error.BusyException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.formats.Containers;
import org.cryptview.fs.Shell;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Volume;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a program sees of a container's files, beyond what the JDK's own file system can be compared with. */
class ContainerFileSystemsTest {
    @TempDir
    Path folder;

    private final Secret secret = Secret.adopt("correct horse".getBytes(UTF_8));

    private Path container(String name, String mkfs) throws IOException {
        Shell.run(folder, "rm -f image; mkdir -p tree; echo hello >tree/hello; " + mkfs);
        byte[] image = Files.readAllBytes(folder.resolve("image"));
        Blueprint plan = Containers.luks2(new LuksOptions().sectorSize(512).keySlotRoom(1));
        MemoryStorage bytes = new MemoryStorage(new byte[(int) plan.dataOffset() + image.length]);
        try (Secret key = Secret.random(plan.keyLength(), new SecureRandom())) {
            HeaderArea.write(
                    plan.build(
                            key,
                            secret,
                            new KdfRequest(KeyStretcher.standard())
                                    .function(KdfFunction.PBKDF2)
                                    .iterations(1000)),
                    bytes);
            try (Volume volume = Volume.open(bytes, Containers.open(bytes).layout(), key, Access.READ_WRITE)) {
                volume.write(0, ByteBuffer.wrap(image));
            }
        }
        return Files.write(
                folder.resolve(name), bytes.read(0, (int) bytes.size()).array());
    }

    private Path vault() throws IOException {
        return container("vault", "mke2fs -qF -t ext4 -b 1024 -d tree image 8M");
    }

    private FileSystem openToWrite(Path container) throws IOException {
        return ContainerFileSystems.open(container, secret, new FileSystemOptions().writable(true));
    }

    @Test
    void itIsReadOnlyUnlessAsked() throws IOException {
        Path vault = vault();
        byte[] before = Files.readAllBytes(vault);
        try (FileSystem files = ContainerFileSystems.open(vault, secret)) {
            Path hello = files.getPath("hello");
            assertThat(Files.readString(hello)).isEqualTo("hello\n");
            assertThat(Files.isWritable(hello)).isFalse();
            assertThatThrownBy(() -> Files.writeString(hello, "x")).isInstanceOf(ReadOnlyFileSystemException.class);
            assertThatThrownBy(() -> Files.delete(hello)).isInstanceOf(ReadOnlyFileSystemException.class);
        }
        assertThat(Files.readAllBytes(vault)).isEqualTo(before);
    }

    @Test
    void thereIsOneWriterOrAnyNumberOfReaders() throws IOException {
        Path vault = vault();
        assertThatThrownBy(() -> ContainerFileSystems.open(vault, Secret.adopt(new byte[1])))
                .isInstanceOf(WrongSecretException.class);
        try (FileSystem writer = openToWrite(vault)) {
            assertThatThrownBy(() -> ContainerFileSystems.open(vault, secret)).isInstanceOf(BusyException.class);
            Files.writeString(writer.getPath("new"), "text");
        }
        try (FileSystem reader = ContainerFileSystems.open(vault, secret)) {
            ContainerFileSystems.open(vault, secret).close();
            assertThatThrownBy(() -> openToWrite(vault)).isInstanceOf(BusyException.class);
            assertThat(Files.readString(reader.getPath("/new"))).isEqualTo("text");
        }
        Files.createFile(folder.resolve("vault.cryptview-lock"));
        assertThatThrownBy(() -> openToWrite(vault))
                .isInstanceOf(BusyException.class)
                .hasMessageContaining("lock file");
    }

    @Test
    void nothingWorksOnceItIsClosed() throws IOException {
        FileSystem files = openToWrite(vault());
        Path hello = files.getPath("hello");
        SeekableByteChannel channel = Files.newByteChannel(hello);
        assertThat(Path.of(files.getPath("a b+%\u00e5").toUri())).isEqualTo(files.getPath("/a b+%\u00e5"));
        files.close();
        files.close();
        assertThatThrownBy(() -> channel.read(ByteBuffer.allocate(1))).isInstanceOf(ClosedChannelException.class);
        assertThatThrownBy(() -> Files.size(hello)).isInstanceOf(ClosedFileSystemException.class);
        assertThatThrownBy(() -> Path.of(hello.toUri())).isInstanceOf(FileSystemNotFoundException.class);
    }

    @Test
    void filesMoveBetweenContainersAndTheHost() throws IOException {
        try (FileSystem linux = openToWrite(vault());
                FileSystem stick = openToWrite(container("stick", "mkfs.fat -C image 2000"))) {
            Files.setLastModifiedTime(linux.getPath("hello"), FileTime.fromMillis(1_000_000_000_000L));
            Files.setOwner(
                    linux.getPath("hello"),
                    linux.getUserPrincipalLookupService().lookupPrincipalByName("4000000000"));
            assertThat(Files.getAttribute(linux.getPath("hello"), "posix:owner"))
                    .hasToString("4000000000");
            Files.move(linux.getPath("hello"), stick.getPath("Hello.txt"));
            Files.copy(stick.getPath("HELLO.TXT"), folder.resolve("copy"), StandardCopyOption.COPY_ATTRIBUTES);

            assertThat(Files.notExists(linux.getPath("hello"))).isTrue();
            assertThat(folder.resolve("copy")).hasContent("hello");
            assertThat(Files.getLastModifiedTime(folder.resolve("copy")).toMillis())
                    .isEqualTo(1_000_000_000_000L);
            assertThat(stick.getPath("hello.TXT").toRealPath()).hasToString("/Hello.txt");
            assertThat(stick.supportedFileAttributeViews()).containsExactly("basic");
            assertThatThrownBy(() -> Files.getOwner(stick.getPath("Hello.txt")))
                    .isInstanceOf(UnsupportedOperationException.class);
        }
    }

    @Test
    void manyThreadsAppendToOneFileAndAnInterruptHarmsNone() throws IOException {
        try (FileSystem files = openToWrite(vault())) {
            Path log = files.getPath("log");
            Stream.iterate(0, number -> number + 1)
                    .limit(8)
                    .map(number ->
                            CompletableFuture.runAsync(() -> append(log, number), task -> new Thread(task).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
            assertThat(Files.readAllLines(log)).hasSize(800).doesNotHaveDuplicates();
        }
    }

    private static void append(Path log, int number) {
        try {
            for (int line = 0; line < 100; line++) {
                if (number % 2 == 0) {
                    Thread.currentThread().interrupt();
                }
                Files.writeString(
                        log, number + " " + line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
