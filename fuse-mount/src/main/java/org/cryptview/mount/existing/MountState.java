package org.cryptview.mount.existing;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.os.waiting.TimeLimit;

/** Whether what serves a mount answers. */
public enum MountState {
    ACTIVE,
    /** It has died, and left the mount behind. */
    STALE,
    /** This user may not ask. */
    FOREIGN,
    /** It is there, but has not answered in time: it may be stopped, or its disk may hang. */
    UNRESPONSIVE,
    /** It answers, but what serves a layer above it has died. */
    BROKEN,
    /** It is unmounted here, and its daemon still serves a copy in another mount namespace. */
    ELSEWHERE;

    private static final Duration TIME_TO_ANSWER = Duration.ofSeconds(3);

    static MountState of(IORunnable question) {
        return TimeLimit.ask(TIME_TO_ANSWER, () -> answerTo(question), UNRESPONSIVE);
    }

    private static MountState answerTo(IORunnable question) {
        try {
            question.run();
            return ACTIVE;
        } catch (AccessDeniedException | NoSuchFileException e) {
            return FOREIGN;
        } catch (IOException e) {
            return STALE;
        }
    }

    /** Begins to list a folder. Unlike its attributes, that does not come from a cache alone. */
    public static void list(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            entries.limit(1).forEach(first -> {});
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
