package org.cryptview.os.accelerator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Isolated;

/** Looks for a key in all of this process's memory that malloc has, through /proc. It needs MALLOC_ARENA_MAX=1, which Maven sets. */
@EnabledOnOs(OS.LINUX)
@Isolated
class WipingTest {
    @Test
    void aKeyIsInNativeMemoryOnlyWhileItIsInUse() throws IOException {
        Secret key = Secret.random(64, new SecureRandom());
        // AES's schedule begins with the key itself. free() overwrites the first 16 bytes of a block by itself.
        String part = new String(key.bytes(), 16, 16, ISO_8859_1);
        SectorCipher cipher = SectorCipher.create(
                SectorScheme.of(CipherSpec.parse("aes-xts-plain64"), 512), key, GcryptAccelerator.everywhere());
        assertThat(isInNativeMemory(part)).isTrue();
        cipher.close();
        GcryptAccelerator.everywhere()
                .pbkdf2(Hash.SHA512, key, new byte[8], 2, 64)
                .orElseThrow()
                .close();
        assertThat(isInNativeMemory(part)).isFalse();
    }

    /** The JIT's threads give memory back while it is searched. The search then begins again, with the new map. */
    private static boolean isInNativeMemory(String bytes) throws IOException {
        for (int searches = 1; ; searches++) {
            try {
                return searchHeap(bytes);
            } catch (IOException unmappedMeanwhile) {
                if (searches == 10) {
                    throw unmappedMeanwhile;
                }
            }
        }
    }

    private static boolean searchHeap(String bytes) throws IOException {
        try (RandomAccessFile memory = new RandomAccessFile("/proc/self/mem", "r")) {
            for (String line : Files.readAllLines(Path.of("/proc/self/maps"))) {
                String[] fields = line.split("[- ]+", -1);
                if (line.endsWith("[heap]")) {
                    long start = Long.parseUnsignedLong(fields[0], 16);
                    byte[] arena = new byte[Math.toIntExact(Long.parseUnsignedLong(fields[1], 16) - start)];
                    memory.seek(start);
                    for (int at = 0; at < arena.length; at += 4096) {
                        // A longer read would itself go through malloc.
                        memory.readFully(arena, at, 4096);
                    }
                    if (new String(arena, ISO_8859_1).contains(bytes)) {
                        return true;
                    }
                }
            }
        }
        return false;
    }
}
