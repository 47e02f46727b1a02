package org.cryptview.formats;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The entry points that Jazzer looks for. {@code scripts/fuzz} runs it. */
public final class Fuzzer {
    private static FuzzTarget target;

    private Fuzzer() {}

    /** Takes the target's name, and the folder to put its seeds in. */
    public static void fuzzerInitialize(String[] arguments) throws IOException {
        target = FuzzTarget.valueOf(arguments[0].toUpperCase(Locale.ROOT));
        List<byte[]> seeds = target.seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(Path.of(arguments[1], "seed-" + i), seeds.get(i));
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        target.accepts(input);
    }
}
