package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A short, seeded run of each fuzz target. */
class ParserPropertyTest {
    private static final byte[] TELLING = {0, 1, 2, 8, '0', '9', '-', '"', 0x7f, (byte) 0x80, (byte) 0xff};

    @ParameterizedTest
    @EnumSource
    void damagedInputIsAcceptedOrRefusedInWords(FuzzTarget target) throws IOException {
        Random random = new Random(1);
        for (byte[] seed : target.seeds()) {
            assertThat(target.accepts(seed)).isTrue();
            int[] used =
                    IntStream.range(0, seed.length).filter(at -> seed[at] != 0).toArray();
            Set<Boolean> outcomes = new HashSet<>();
            for (int round = 0; round < 400; round++) {
                byte[] input = seed.clone();
                for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
                    int at = Math.floorMod(used[random.nextInt(used.length)] + random.nextInt(7) - 3, seed.length);
                    input[at] =
                            random.nextBoolean() ? TELLING[random.nextInt(TELLING.length)] : (byte) random.nextInt();
                }
                outcomes.add(target.accepts(input));
            }
            assertThat(outcomes).containsExactlyInAnyOrder(true, false);
        }
    }
}
