package org.cryptview.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.cryptview.cli.Cryptview;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.source.Sources;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;

/**
 * The program behind {@link ResizeCrashTest}, which runs cryptview's commands within one JVM. Its argument is the new
 * size. Its folder has the container before and after a resize ({@code start}, {@code c}), that command's {@code trace},
 * and the script {@code check}, which tries the image {@code plain} with the file system's own tools.
 */
final class ResizeCrashCheck {
    private static final Path CRASHED = Path.of("crashed");

    private final String size;
    private final byte[] start = Files.readAllBytes(Path.of("start"));
    private final byte[] finished = Files.readAllBytes(Path.of("c"));
    private final Set<Fingerprint> states = new HashSet<>();
    private final Set<List<Object>> checkedImages = new HashSet<>();
    private final Set<List<Object>> secondRuns = new HashSet<>();

    private record Fingerprint(int length, long crc32, long crc32c) {
        static Fingerprint of(byte[] bytes) {
            CRC32 first = new CRC32();
            CRC32C second = new CRC32C();
            first.update(bytes);
            second.update(bytes);
            return new Fingerprint(bytes.length, first.getValue(), second.getValue());
        }
    }

    private ResizeCrashCheck(String size) throws IOException {
        this.size = size;
    }

    public static void main(String[] arguments) throws IOException {
        ResizeCrashCheck run = new ResizeCrashCheck(arguments[0]);
        byte[] played = new WriteTrace(Path.of("trace")).forEachCrash(run.start, (description, file) -> {
            try {
                run.check(file);
            } catch (AssertionError | IOException e) {
                throw new AssertionError(description, e);
            }
        });
        assertThat(Arrays.mismatch(played, run.finished))
                .as("the trace has every write")
                .isEqualTo(-1);
        System.out.println(run.states.size() + " states, " + run.secondRuns.size() + " second runs");
    }

    private void check(byte[] file) throws IOException {
        if (!states.add(Fingerprint.of(file))) {
            return;
        }
        Files.write(CRASHED, file);
        byte[] seen = seenBy(false);
        boolean grown = Arrays.equals(seen, finished);
        boolean untouched = Arrays.equals(seen, 0, start.length, start, 0, start.length);
        assertThat(grown || untouched).as("all changes or none").isTrue();
        assertThat(seen.length).as("no sector of a record is in the volume").isLessThan(finished.length + 512);
        checkFiles(seen, grown);
        assertThat(Arrays.mismatch(Files.readAllBytes(CRASHED), file))
                .as("readers change nothing")
                .isEqualTo(-1);

        assertThat(Arrays.mismatch(seenBy(true), seen))
                .as("a writer gets what readers saw")
                .isEqualTo(-1);
        assertThat(Arrays.mismatch(Files.readAllBytes(CRASHED), seen))
                .as("and so do other programs after it")
                .isEqualTo(-1);

        // A second run begins as any writer does. So states that come to the same bytes by that need only one.
        if (secondRuns.add(List.of(Fingerprint.of(seen), file.length))) {
            Files.write(CRASHED, file);
            cryptview("resize", CRASHED.toString(), "--size", size, "-d", "key");
            assertThat(Files.size(CRASHED)).isEqualTo(finished.length);
            checkFiles(Files.readAllBytes(CRASHED), true);
        }
    }

    private static byte[] seenBy(boolean writer) throws IOException {
        try (Resources resources = new Resources()) {
            Storage container = SourcePart.whole(Sources.raw(CRASHED)).claim(writer, resources);
            byte[] bytes = new byte[(int) container.size()];
            container.read(0, ByteBuffer.wrap(bytes));
            return bytes;
        }
    }

    private void checkFiles(byte[] container, boolean grown) throws IOException {
        if (checkedImages.add(List.of(Fingerprint.of(container), grown))) {
            Files.deleteIfExists(Path.of("plain"));
            cryptview("decrypt", CRASHED.toString(), "plain", "-d", "key");
            Process tools = new ProcessBuilder("bash", "-e", "check", grown ? "grown" : "old")
                    .redirectErrorStream(true)
                    .start();
            String said = new String(tools.getInputStream().readAllBytes(), UTF_8);
            assertThat(tools.onExit().join().exitValue()).as(said).isZero();
        }
    }

    private static void cryptview(String... arguments) {
        assertThat(Cryptview.run(arguments)).as(arguments[0]).isEqualTo(ExitCode.SUCCESS.number());
    }
}
