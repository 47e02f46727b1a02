package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code ciphers} says is what the ciphers do. */
class CiphersTest extends ShellTest {
    private static final int SECTOR = 512;
    private static final int BLOCKS = SECTOR / 16;
    private static final int CHANGED_BLOCK = 9;

    @Test
    @Quick
    void theSpreadOfOneBitIsAsListed() {
        JsonArray modes = JsonParser.parseString(sh("cryptview ciphers --json")).getAsJsonArray();
        // Those with integrity have no sector cipher of this kind, and IntegrityTest checks them.
        List<JsonElement> bare = modes.asList().stream()
                .filter(mode -> !mode.getAsJsonObject().has("integrity"))
                .toList();
        assertThat(modes).hasSize(19);
        assertThat(bare).hasSize(15);
        for (JsonElement element : bare) {
            JsonObject mode = element.getAsJsonObject();
            CipherSpec spec = CipherSpec.parse(mode.get("cipher").getAsString());
            byte[] key = new byte[spec.defaultKeyLength()];
            new Random(1).nextBytes(key);
            SectorCipher cipher = SectorCipher.create(SectorScheme.of(spec, SECTOR), Secret.adopt(key));
            String decrypting = spread(sector -> cipher.decrypt(7, sector, sector));
            assertThat(spread(sector -> cipher.encrypt(7, sector, sector)))
                    .as("%s", spec)
                    .isEqualTo(mode.get("spreadEncrypting").getAsString());
            assertThat(decrypting)
                    .as("%s", spec)
                    .isEqualTo(mode.get("spreadDecrypting").getAsString());
            assertThat(decrypting.endsWith("bit"))
                    .as("%s", spec)
                    .isEqualTo(mode.get("bitFlips").getAsBoolean());
            assertThat(showsAWatermark(cipher))
                    .as("%s", spec)
                    .isEqualTo(mode.get("watermarks").getAsBoolean());
        }
    }

    /** Draws each block as unchanged (.), changed in one bit (1), or garbled (#). */
    private static String spread(Consumer<ByteBuffer> transform) {
        ByteBuffer one = ByteBuffer.allocate(SECTOR);
        ByteBuffer other = ByteBuffer.allocate(SECTOR).put(16 * CHANGED_BLOCK + 5, (byte) 4);
        transform.accept(one);
        transform.accept(other);
        StringBuilder drawing = new StringBuilder();
        while (one.hasRemaining()) {
            int bits = Long.bitCount(one.getLong() ^ other.getLong()) + Long.bitCount(one.getLong() ^ other.getLong());
            drawing.append(bits == 0 ? '.' : bits == 1 ? '1' : bits > 32 ? '#' : '?');
        }
        String before = ".".repeat(CHANGED_BLOCK);
        return Map.of(
                        before + "1",
                        "bit",
                        before + "#",
                        "block",
                        before + "#1",
                        "block-and-bit",
                        before + "##",
                        "two-blocks",
                        before + "#".repeat(BLOCKS - CHANGED_BLOCK),
                        "rest-of-sector",
                        "#".repeat(BLOCKS),
                        "sector")
                .getOrDefault(drawing.toString().replaceFirst("\\.*$", ""), drawing.toString());
    }

    /** Two neighbouring sectors that differ just as their numbers do. */
    private static boolean showsAWatermark(SectorCipher cipher) {
        ByteBuffer sectors = ByteBuffer.allocate(2 * SECTOR).put(SECTOR, (byte) 1);
        cipher.encrypt(6, sectors, sectors);
        return sectors.slice(16, 16).equals(sectors.slice(SECTOR + 16, 16));
    }

    @Test
    @Quick
    void infoAndFormatSayItToo() {
        assertThat(succeeds("cryptview format c --size 1M -c aes-cbc-plain64 -d key \"${quick[@]}\"")
                        .err())
                .isEqualTo("cryptview: warning: aes-cbc-plain64 is broken for disks; 'cryptview ciphers' says how\n");
        assertThat(sh("cryptview info c")).contains("CAN flip chosen bits", "a watermark CAN be planted", "Linux");
    }

    @ParameterizedTest
    @ValueSource(strings = {"aes-eme-plain64", "aes-tc3-plain64 --type luks1"})
    @Quick
    void luksDataCanBeInAModeThatLinuxLacks(String cipher) {
        assertThat(succeeds("""
                noise 64K >data; cryptview encrypt data c -d key "${quick[@]}" -c %s
                cryptview decrypt c - -d key | cmp - data
                """.formatted(cipher)).err()).contains("dm-crypt cannot open");
    }

    @Test
    void twoGenerationsShareNoSector() {
        assertThat(sh("""
                volume=(--type plain -c aes-xts-plain64 -s 256 --hash sha256)
                head -c 64K /dev/zero >data
                for n in 0 1; do cryptview encrypt data c$n "${volume[@]}" --generation $n <key; done
                cryptview mount c1 m "${volume[@]}" --generation 1 <key; cmp m/volume.img data
                cat c0 c1 | od -An -v -tx1 -w512 | sort -u | wc -l
                """)).isEqualTo("256");
        refused(1, "only with --type plain", "cryptview format c --size 1M -d key --generation 1");
    }
}
