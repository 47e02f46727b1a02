package org.cryptview.crypto.sector;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.UnderTest;
import org.cryptview.crypto.block.BlockAlgorithm;
import org.cryptview.crypto.block.Keyring;
import org.cryptview.crypto.mode.Batch;
import org.cryptview.crypto.mode.Bytes;
import org.cryptview.crypto.mode.DraftLrw;
import org.cryptview.crypto.mode.Mode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The draft's vectors, whose indexes no sector number gives, so they are put straight into a batch. */
class P1619Test {
    private static final HexFormat HEX = HexFormat.of();

    @ParameterizedTest
    @CsvFileSource(resources = "/p1619-d5-lrw.tsv", delimiter = '\t')
    void bothColumns(String key1, String key2, String index, String plaintext, String byAnnex, String byText) {
        byte[] key = HEX.parseHex(key1 + key2);
        byte[] plain = HEX.parseHex(plaintext);
        BigInteger first = new BigInteger(index, 16);
        String expected = byText.equals("-") ? byAnnex : byText;
        assertThat(HEX.formatHex(run(key, first, plain, true))).isEqualTo(expected);
        assertThat(run(key, first, HEX.parseHex(expected), false)).isEqualTo(plain);
        assertThat(HEX.formatHex(asInTheAnnex(key, first, plain))).isEqualTo(byAnnex);
    }

    /** Block by block, stepping the index's bit string as a big-endian number. */
    private static byte[] asInTheAnnex(byte[] key, BigInteger first, byte[] plain) {
        ByteBuffer result = ByteBuffer.allocate(plain.length);
        int blocks = plain.length / 16;
        int tail = plain.length % 16;
        byte[] block = {};
        for (int q = 0; q < blocks; q++) {
            block = run(key, first.add(BigInteger.valueOf(q)), Arrays.copyOfRange(plain, 16 * q, 16 * q + 16), true);
            result.put(block);
        }
        if (tail > 0) {
            result.put(block, 0, tail);
            System.arraycopy(plain, 16 * blocks, block, 0, tail);
            result.put(16 * blocks - 16, run(key, first.add(BigInteger.valueOf(blocks)), block, true));
        }
        return result.array();
    }

    private static byte[] run(byte[] key, BigInteger bitString, byte[] unit, boolean encrypting) {
        Batch batch = new Batch(unit.length, Bytes.BLOCK, 1, 1);
        batch.load(0, ByteBuffer.wrap(unit), 0, unit.length);
        ByteBuffer.wrap(batch.ivs)
                .putLong(Long.reverse(bitString.longValue()))
                .putLong(Long.reverse(bitString.shiftRight(64).longValue()));
        Mode mode =
                new DraftLrw(new Keyring(BlockAlgorithm.AES, Secret.adopt(key), UnderTest.ACCELERATOR), unit.length);
        if (encrypting) {
            mode.encrypt(batch);
        } else {
            mode.decrypt(batch);
        }
        return Arrays.copyOf(batch.data, unit.length);
    }
}
