package org.cryptview.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileStorageTest {
    @TempDir
    Path folder;

    private Path file() throws IOException {
        return Files.write(folder.resolve("file"), new byte[4096]);
    }

    @Test
    void survivesAnInterruptedThread() throws IOException {
        try (FileStorage storage = FileStorage.openWritable(file())) {
            Thread.currentThread().interrupt();
            storage.write(7, ByteBuffer.wrap(new byte[] {42}));
            storage.sync();

            assertThat(storage.read(7, 1).get()).isEqualTo((byte) 42);
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    @Test
    void aShrunkFileGivesErrorsAndIsNotGrownAgain() throws IOException {
        Path file = file();
        try (FileStorage storage = FileStorage.openWritable(file)) {
            Files.write(file, new byte[100]);

            assertThatThrownBy(() -> storage.read(0, 512)).hasMessageContaining("shrunk from 4096 to 100");
            assertThatThrownBy(() -> storage.write(3000, ByteBuffer.allocate(1)))
                    .hasMessageContaining("shrunk");
            assertThat(file).hasSize(100);
        }
    }

    @Test
    void noAccessLeavesASlice() throws IOException {
        try (FileStorage storage = FileStorage.openWritable(file())) {
            Storage slice = storage.slice(1024, 1024);

            assertThatThrownBy(() -> slice.read(1000, 25)).isInstanceOf(EOFException.class);
            assertThatThrownBy(() -> slice.write(-1, ByteBuffer.allocate(1))).isInstanceOf(EOFException.class);
            assertThatThrownBy(() -> slice.read(Long.MAX_VALUE, 2)).isInstanceOf(EOFException.class);
        }
    }
}
