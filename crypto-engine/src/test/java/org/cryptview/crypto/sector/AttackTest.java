package org.cryptview.crypto.sector;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.cryptview.crypto.sector.Reference.xor;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cryptview.crypto.Secret;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The attacks of "Full Disk Encryption: Bridging Theory and Practice", sections 3 to 5, against its Tables 1 to 3. */
class AttackTest {
    private static final byte[] ZEROS = new byte[16];
    private static final byte[] ONES = HexFormat.of().parseHex("ff".repeat(16));
    private static final long SECTOR = 5;

    /** Tables 1, 2 and 3. */
    enum Setting {
        BARE,
        UNIQUE_FIRST_BLOCK,
        DIVERSIFIER
    }

    /** A sector is a list of blocks, counted from 0 here and from 1 in the paper. */
    static final class Victim {
        private final SectorScheme scheme;
        private final Setting setting;
        private final Set<String> firstBlocks = new HashSet<>();
        private int writes;

        Victim(String spec, Setting setting) {
            this.scheme = SectorScheme.of(CipherSpec.parse(spec), 512);
            this.setting = setting;
        }

        /** An application that keeps first blocks unique stamps one that would repeat. */
        List<byte[]> encrypt(long sector, byte[]... start) {
            writes++;
            ByteBuffer plain = sector(start);
            if (!firstBlocks.add(sector + Arrays.toString(start[0])) && setting == Setting.UNIQUE_FIRST_BLOCK) {
                plain.putInt(0, writes);
            }
            return blocks(Ciphers.encrypt(cipher(), sector, plain.array()));
        }

        List<byte[]> decrypt(long sector, byte[]... start) {
            return blocks(Ciphers.decrypt(cipher(), sector, sector(start).array()));
        }

        /** It is public: the sector's number, and the diversifier that the next write will have. */
        byte[] nextPlainIv(long sector) {
            byte[] iv =
                    ByteBuffer.allocate(16).order(LITTLE_ENDIAN).putLong(sector).array();
            if (setting == Setting.DIVERSIFIER) {
                new Diversifier(writes + 1).put(sector, iv, 14);
            }
            return iv;
        }

        private SectorCipher cipher() {
            return SectorCipher.create(
                    setting == Setting.DIVERSIFIER ? scheme.withGeneration(writes) : scheme,
                    Secret.adopt(Ciphers.key(32)));
        }

        private static ByteBuffer sector(byte[]... start) {
            ByteBuffer sector = ByteBuffer.allocate(512);
            Stream.of(start).forEach(sector::put);
            return sector;
        }

        private static List<byte[]> blocks(byte[] sector) {
            return IntStream.range(0, 32)
                    .mapToObj(j -> Arrays.copyOfRange(sector, 16 * j, 16 * j + 16))
                    .toList();
        }
    }

    /** Each returns whether it saw what a random permutation would not show. */
    enum Attack {
        EQUAL_BLOCKS(victim -> {
            List<byte[]> c = victim.encrypt(SECTOR, ONES, ONES);
            return Arrays.equals(c.get(0), c.get(1));
        }),
        KEY_STREAM_REUSE(victim -> Arrays.equals(
                victim.encrypt(SECTOR, ZEROS).get(0),
                xor(victim.encrypt(SECTOR, ONES).get(0), ONES))),
        WATERMARK(victim -> Arrays.equals(
                victim.encrypt(SECTOR, victim.nextPlainIv(SECTOR)).get(0),
                victim.encrypt(SECTOR + 1, victim.nextPlainIv(SECTOR + 1)).get(0))),
        CBC_CHOSEN_PLAINTEXT(victim -> Arrays.equals(threeQueries(victim), ZEROS)),
        IGE_CHOSEN_PLAINTEXT(victim -> Arrays.equals(threeQueries(victim), ONES)),
        CBC_CHOSEN_CIPHERTEXT(victim -> {
            List<byte[]> c = victim.encrypt(SECTOR, filler(0), filler(1), filler(2));
            return Arrays.equals(victim.decrypt(SECTOR, c.get(1), c.get(2)).get(1), filler(2));
        }),
        IGE_CHOSEN_CIPHERTEXT(victim -> {
            List<byte[]> c = victim.encrypt(SECTOR, filler(0), filler(1), filler(2));
            List<byte[]> m = victim.decrypt(SECTOR, c.get(0), xor(xor(filler(1), c.get(2)), filler(0)));
            return Arrays.equals(m.get(1), xor(xor(filler(2), c.get(1)), c.get(0)));
        }),
        BIT_FLIP(victim -> {
            byte[] bit = ByteBuffer.allocate(16).put(15, (byte) 1).array();
            return Arrays.equals(
                    victim.decrypt(SECTOR, xor(victim.encrypt(SECTOR, ZEROS).get(0), bit))
                            .get(0),
                    bit);
        }),
        UNCHANGED_BLOCK(victim -> Arrays.equals(
                victim.encrypt(SECTOR, ZEROS).get(1),
                victim.encrypt(SECTOR, ONES).get(1))),
        UNCHANGED_PREFIX(victim -> Arrays.equals(
                victim.encrypt(SECTOR, ONES, ZEROS).get(0),
                victim.encrypt(SECTOR, ONES, ONES).get(0))),
        UNCHANGED_SECTOR(victim -> Arrays.equals(
                victim.encrypt(SECTOR, ONES).get(31),
                victim.encrypt(SECTOR, ONES).get(31)));

        private final Predicate<Victim> succeeds;

        Attack(Predicate<Victim> succeeds) {
            this.succeeds = succeeds;
        }

        /** Section 3: returns the XOR of the second blocks of the first and the third ciphertext. */
        private static byte[] threeQueries(Victim victim) {
            List<byte[]> first = victim.encrypt(SECTOR, ZEROS, filler(1));
            List<byte[]> second = victim.encrypt(SECTOR, ONES, filler(1));
            List<byte[]> third = victim.encrypt(SECTOR, ONES, xor(filler(1), xor(first.get(0), second.get(0))));
            return xor(third.get(1), first.get(1));
        }

        private static byte[] filler(int seed) {
            return Ciphers.random(new Random(seed), 16);
        }
    }

    /** x: the attack succeeds. -: it fails. ECB, and CTR without ESSIV, have no room for a diversifier. */
    @ParameterizedTest(name = "{0} on {1}: {2}")
    @CsvSource(delimiter = '|', textBlock = """
            EQUAL_BLOCKS          | aes-ecb              | xx
            EQUAL_BLOCKS          | aes-xts-plain64      | ---
            KEY_STREAM_REUSE      | aes-ctr-plain64      | xx
            KEY_STREAM_REUSE      | aes-ctr-essiv:sha256 | xx-
            KEY_STREAM_REUSE      | aes-xts-plain64      | ---
            WATERMARK             | aes-cbc-plain64      | xxx
            WATERMARK             | aes-cbc-essiv:sha256 | ---
            WATERMARK             | aes-tc1-plain64      | ---
            CBC_CHOSEN_PLAINTEXT  | aes-cbc-essiv:sha256 | x--
            CBC_CHOSEN_PLAINTEXT  | aes-tc1-plain64      | ---
            CBC_CHOSEN_PLAINTEXT  | aes-eme-plain64      | ---
            IGE_CHOSEN_PLAINTEXT  | aes-ige-essiv:sha256 | x--
            IGE_CHOSEN_PLAINTEXT  | aes-tc2-plain64      | ---
            IGE_CHOSEN_PLAINTEXT  | aes-tc3-plain64      | ---
            CBC_CHOSEN_CIPHERTEXT | aes-cbc-essiv:sha256 | xxx
            CBC_CHOSEN_CIPHERTEXT | aes-tc1-plain64      | xxx
            CBC_CHOSEN_CIPHERTEXT | aes-tc2-plain64      | ---
            CBC_CHOSEN_CIPHERTEXT | aes-tc3-plain64      | ---
            CBC_CHOSEN_CIPHERTEXT | aes-xts-plain64      | ---
            IGE_CHOSEN_CIPHERTEXT | aes-ige-essiv:sha256 | xxx
            IGE_CHOSEN_CIPHERTEXT | aes-tc3-plain64      | ---
            IGE_CHOSEN_CIPHERTEXT | aes-eme-plain64      | ---
            BIT_FLIP              | aes-ctr-essiv:sha256 | xxx
            BIT_FLIP              | aes-xts-plain64      | ---
            UNCHANGED_BLOCK       | aes-xts-plain64      | xx-
            UNCHANGED_BLOCK       | aes-tc2-plain64      | ---
            UNCHANGED_PREFIX      | aes-tc2-plain64      | x--
            UNCHANGED_PREFIX      | aes-eme-plain64      | ---
            UNCHANGED_SECTOR      | aes-eme-plain64      | x--
            """)
    void succeedsWhereTheTablesSay(Attack attack, String spec, String expected) {
        assertThat(Stream.of(Setting.values())
                        .limit(expected.length())
                        .map(setting -> attack.succeeds.test(new Victim(spec, setting)) ? "x" : "-")
                        .collect(joining()))
                .isEqualTo(expected);
    }
}
