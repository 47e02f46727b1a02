package org.cryptview.os.accelerator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** HotSpot takes many AES blocks at once only with VAES and AVX-512, which most laptops and all ARM machines lack. */
final class JdkAesSpeed {
    static final boolean IS_BULK = look();

    private JdkAesSpeed() {}

    /** Asking the JVM for its flags would load its whole management module. */
    private static boolean look() {
        try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"), ISO_8859_1)) {
            String flags =
                    lines.filter(line -> line.startsWith("flags")).findFirst().orElse("");
            return List.of(flags.split(" ")).containsAll(List.of("vaes", "avx512vl", "avx512dq"))
                    && !Files.readString(Path.of("/proc/self/cmdline"), ISO_8859_1)
                            .matches("(?s).*-XX:UseAVX=[0-2].*");
        } catch (IOException notLinux) {
            return false;
        }
    }
}
