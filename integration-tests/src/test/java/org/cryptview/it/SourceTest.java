package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.cryptview.os.process.Resources;
import org.cryptview.source.Source;
import org.cryptview.source.Sources;
import org.cryptview.storage.Storage;
import org.cryptview.user.Failure;

/** Tests that open sources in this process, which spares them a start of cryptview for every case. */
abstract class SourceTest extends ShellTest {
    /** Runs a script, and hands what it has made to the user who runs the tests. */
    void make(String script) {
        sh(script + "\nchown -hR --reference=. .");
    }

    Source source(String file, boolean follow) throws IOException {
        return Sources.named(folder.resolve(file).toString(), follow);
    }

    byte[] bytesOf(String file) throws IOException {
        return Files.readAllBytes(folder.resolve(file));
    }

    static byte[] bytesOf(Source source) throws IOException {
        try (Resources resources = new Resources()) {
            Storage storage = source.look(resources);
            return storage.read(0, (int) storage.size()).array();
        }
    }

    static Storage claim(Source source, boolean writing, Resources resources) throws IOException {
        return source.claim(List.of(), writing, resources);
    }

    static Failure failure(ThrowingCallable action) {
        Throwable thrown = catchThrowable(action);
        assertThat(thrown).isInstanceOf(IOException.class);
        return Failure.of(thrown);
    }

    /** Four threads write and read at odd places, in stretches that meet inside a block. Updates {@code expected}. */
    static void scribble(Storage storage, byte[] expected) {
        int stretch = expected.length / 4 - 7;
        IntStream.range(0, 4)
                .mapToObj(index -> CompletableFuture.runAsync(
                        () -> scribble(storage, expected, index * stretch, stretch), task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
    }

    private static void scribble(Storage storage, byte[] expected, int start, int stretch) {
        Random random = new Random(start);
        try {
            for (int round = 0; round < 30; round++) {
                byte[] data = new byte[1 + random.nextInt(round % 10 == 0 ? stretch : 3000)];
                random.nextBytes(data);
                int room = stretch - data.length;
                int at = start + List.of(0, room, random.nextInt(room + 1)).get(round % 3);
                ByteBuffer buffer = round % 2 == 0
                        ? ByteBuffer.allocate(data.length + 5)
                        : ByteBuffer.allocateDirect(data.length + 5);
                storage.write(at, buffer.put(5, data).position(5));
                assertThat(buffer.hasRemaining()).isFalse();
                System.arraycopy(data, 0, expected, at, data.length);
                storage.read(at, buffer.clear().limit(data.length));
                assertThat(buffer.flip()).isEqualTo(ByteBuffer.wrap(data));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
