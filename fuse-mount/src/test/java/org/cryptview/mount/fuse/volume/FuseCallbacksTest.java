package org.cryptview.mount.fuse.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.cryptview.storage.StorageFullException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FuseCallbacksTest {
    static Stream<Arguments> failures() {
        return Stream.of(
                arguments(
                        (FuseCallbacks.Operation) () -> {
                            throw new StorageFullException("full", null);
                        },
                        -28),
                arguments(
                        (FuseCallbacks.Operation) () -> {
                            throw new IOException("bad disk");
                        },
                        -5),
                arguments(
                        (FuseCallbacks.Operation) () -> {
                            throw new IllegalStateException("bug");
                        },
                        -5),
                arguments(
                        (FuseCallbacks.Operation) () -> {
                            throw new OutOfMemoryError();
                        },
                        -5));
    }

    @ParameterizedTest
    @MethodSource("failures")
    void noFailureLooksLikeSuccess(FuseCallbacks.Operation operation, int result) {
        List<String> log = new ArrayList<>();
        assertThat(new FuseCallbacks(log::add).guarded("fsync", operation)).isEqualTo(result);
        assertThat(log).singleElement().asString().startsWith("fsync failed: ");
    }
}
