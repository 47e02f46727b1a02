package org.cryptview.formats;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.modes.CCMBlockCipher;
import org.bouncycastle.crypto.modes.CCMModeCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.BitLockerKeys;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;

/** Builds BitLocker volumes as Windows lays them out. Set the fields, then call {@link #build}. */
public final class BitLockerImage {
    public static final String PASSWORD = "pässword \ud83d\udd11";
    public static final String RECOVERY = "000011-000022-000033-000044-000055-000066-000077-720885";
    public static final int BOOT_AREA = 8192;

    /** Three copies of the metadata, the relocated boot area and the bitmaps, each with 64 KiB. */
    public static final int RESERVED = 5 * 65_536;

    static final int CHUNK = 65_536;
    private static final byte[] MASTER_KEY = "thirty-two bytes of a master key".getBytes(US_ASCII);
    private static final byte[] SALT = new byte[16];
    private static final Map<String, byte[]> STRETCHED = new ConcurrentHashMap<>();

    public int method = 0x8004;
    public int sectorSize = 512;
    public int state = 4;
    public int nextState = 4;
    public int reservedAt;
    public int encryptedLength;
    boolean vista;
    boolean clearKey;
    boolean password = true;

    /** For an encrypt-on-write volume, the chunks that are encrypted. */
    BitSet chunks;

    /** Changes the metadata before it is sealed. */
    Consumer<ByteBuffer> damage = block -> {};

    private final byte[] plaintext;

    public BitLockerImage(byte[] plaintext) {
        this.plaintext = plaintext;
        encryptedLength = plaintext.length;
        reservedAt = plaintext.length - RESERVED;
    }

    /** As dm-crypt takes it. */
    byte[] volumeKey() {
        byte[] key = new byte[List.of(32, 64, 16, 32, 32, 64).get(method - 0x8000)];
        new Random(method).nextBytes(key);
        return key;
    }

    /** What a reader must show. */
    public byte[] expected() {
        byte[] expected = plaintext.clone();
        for (int copy = 0; copy < 3; copy++) {
            Arrays.fill(expected, place(copy), place(copy) + (vista ? 16_384 : 65_536), (byte) 0);
        }
        Arrays.fill(expected, place(3), place(3) + (vista ? 0 : BOOT_AREA), (byte) 0);
        Arrays.fill(expected, place(4), place(4) + (chunks == null ? 0 : 3072), (byte) 0);
        return expected;
    }

    int place(int index) {
        return reservedAt + index * 65_536;
    }

    public byte[] build() {
        byte[] image = plaintext.clone();
        System.arraycopy(plaintext, 0, image, place(3), vista ? 0 : BOOT_AREA);
        String spec =
                List.of("aes-cbc-elephant", "aes-cbc-eboiv", "aes-xts-plain64").get((method - 0x8000) / 2);
        SectorScheme scheme =
                SectorScheme.of(CipherSpec.parse(spec), sectorSize).countingWholeSectors();
        try (SectorCipher cipher = SectorCipher.create(scheme, Secret.adopt(volumeKey()))) {
            for (int at = BOOT_AREA; at < encryptedLength; at += sectorSize) {
                if (chunks == null || chunks.get(at / CHUNK)) {
                    ByteBuffer sector = ByteBuffer.wrap(image, at, sectorSize);
                    cipher.encrypt(at / sectorSize, sector, sector);
                }
            }
        }
        ByteBuffer disk = ByteBuffer.wrap(image).order(LITTLE_ENDIAN);
        byte[] metadata = metadata();
        IntStream.range(0, 3).forEach(copy -> disk.put(place(copy), metadata));
        writeBootSector(disk);
        if (chunks != null) {
            writeBitmaps(disk);
        }
        return image;
    }

    private void writeBootSector(ByteBuffer disk) {
        if (vista) {
            disk.put(3, ascii("-FVE-FS-")).putLong(56, place(0) / (sectorSize * disk.get(13)));
            return;
        }
        disk.put(0, new byte[BOOT_AREA])
                .put(0, new byte[] {(byte) 0xeb, 0x58, (byte) 0x90})
                .put(3, ascii("-FVE-FS-"));
        disk.putShort(11, (short) sectorSize).put(13, (byte) 1).putShort(510, (short) 0xaa55);
        disk.put(
                160,
                HexFormat.of()
                        .parseHex(
                                chunks == null
                                        ? "3bd66749292ed84a8399f6a339e3d001"
                                        : "3b4da89280dd0e4d9e4eb1e3284eaed8"));
        IntStream.range(0, 3).forEach(copy -> disk.putLong(176 + 8 * copy, place(copy)));
        disk.putLong(200, chunks == null ? 0 : place(4));
    }

    private byte[] metadata() {
        byte[] stored = volumeKey();
        if (method == 0x8000) {
            stored = join(
                    Arrays.copyOf(Arrays.copyOf(stored, 16), 32),
                    Arrays.copyOf(Arrays.copyOfRange(stored, 16, 32), 32));
        }
        byte[] recovery = HexFormat.of().parseHex("0100020003000400050006000700ffff");
        byte[] entries = join(
                entry(0x77, 0x13, ascii("from the future!")),
                stretchedProtector(0x08, recovery),
                password
                        ? stretchedProtector(0x20, Hash.SHA256.newDigest().digest(PASSWORD.getBytes(UTF_16LE)))
                        : protector(0x01),
                clearKey
                        ? protector(0, key(0x2000, new byte[32]), sealed(0, new byte[32], key(0x2003, MASTER_KEY)))
                        : new byte[0],
                sealed(3, MASTER_KEY, key(method, stored)),
                vista
                        ? new byte[0]
                        : entry(
                                15,
                                15,
                                little(16).putLong(place(3)).putLong(BOOT_AREA).array()));
        int size = (112 + entries.length + 15) / 16 * 16;
        ByteBuffer block = little(size).put(ascii("-FVE-FS-"));
        block.putShort((short) (vista ? size : size / 16)).putShort((short) (vista ? 1 : 2));
        block.putShort((short) state).putShort((short) nextState).putLong(vista ? 0 : encryptedLength);
        block.putInt(0)
                .putInt(vista ? 0 : BOOT_AREA / sectorSize)
                .putLong(place(0))
                .putLong(place(1))
                .putLong(place(2));
        block.putLong(vista ? ByteBuffer.wrap(plaintext).order(LITTLE_ENDIAN).getLong(56) : place(3));
        block.putInt(48 + entries.length)
                .putInt(1)
                .putInt(48)
                .putInt(48 + entries.length)
                .put(ascii("a volume's GUID."));
        block.putInt(9).putInt(method).putLong(0).put(entries);
        damage.accept(block);
        byte[] validation = little(8)
                .putShort((short) (65_536 - size))
                .putShort((short) 2)
                .putInt(crc(block.array(), 0, size))
                .array();
        return join(
                block.array(),
                validation,
                sealed(0, MASTER_KEY, key(0x2005, Hash.SHA256.newDigest().digest(block.array()))));
    }

    /** An index, a bitmap with an older and a newer record, and a log. */
    private void writeBitmaps(ByteBuffer disk) {
        int index = place(4);
        disk.put(index, new byte[3072])
                .position(index)
                .put(ascii("FVE-EOW\0"))
                .putShort((short) 56)
                .putShort((short) 64);
        disk.putInt(index + 20, CHUNK).putInt(index + 24, 1024).putLong(index + 56, index + 512);
        disk.putInt(index + 36, crc(disk.array(), index, 64));
        disk.position(index + 512)
                .put(ascii("FVE-EOWBM\0"))
                .putShort((short) 60)
                .putInt(1536)
                .putInt(0);
        disk.putLong(0)
                .putLong(plaintext.length)
                .putLong(index + 2048)
                .putInt(512)
                .putInt(1024)
                .putInt(512);
        disk.putInt(crc(disk.array(), index + 512, 512));
        for (int sequence = 1; sequence <= 2; sequence++) {
            int at = index + 512 + 512 * sequence;
            disk.position(at).put(ascii("FVE-EOWBR\0")).putShort((short) 36).putInt(512);
            disk.putInt(plaintext.length / CHUNK)
                    .putLong(sequence)
                    .put(at + 36, sequence == 2 ? chunks.toByteArray() : new byte[0]);
            disk.putInt(at + 32, crc(disk.array(), at, 512));
        }
    }

    private static byte[] stretchedProtector(int kind, byte[] input) {
        byte[] key = STRETCHED.computeIfAbsent(
                Arrays.toString(input),
                name -> BitLockerKeys.stretch(Secret.adopt(input), SALT).bytes());
        byte[] salt =
                entry(0, 3, join(little(4).putInt(0x1000).array(), SALT, sealed(0, MASTER_KEY, key(0x1000, input))));
        return protector(kind, salt, sealed(0, key, key(0x2003, MASTER_KEY)));
    }

    private static byte[] protector(int kind, byte[]... properties) {
        return entry(2, 8, join(little(28).putInt(kind).put(27, (byte) kind).array(), join(properties)));
    }

    private static byte[] key(int method, byte[] key) {
        return entry(0, 1, little(4 + key.length).putInt(method).put(key).array());
    }

    private static byte[] sealed(int role, byte[] key, byte[] content) {
        byte[] nonce = little(12).putInt(Arrays.hashCode(content)).array();
        byte[] out = new byte[content.length + 16];
        CCMModeCipher ccm = CCMBlockCipher.newInstance(AESEngine.newInstance());
        ccm.init(true, new AEADParameters(new KeyParameter(key), 128, nonce));
        try {
            ccm.doFinal(out, ccm.processBytes(content, 0, content.length, out, 0));
        } catch (InvalidCipherTextException e) {
            throw new IllegalStateException(e);
        }
        return entry(
                role,
                5,
                join(nonce, Arrays.copyOfRange(out, content.length, out.length), Arrays.copyOf(out, content.length)));
    }

    private static byte[] entry(int role, int type, byte[] value) {
        return little(8 + value.length)
                .putShort((short) (8 + value.length))
                .putShort((short) role)
                .putShort((short) type)
                .putShort((short) 1)
                .put(value)
                .array();
    }

    static int crc(byte[] bytes, int from, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, from, length);
        return (int) crc.getValue();
    }

    private static ByteBuffer little(int length) {
        return ByteBuffer.allocate(length).order(LITTLE_ENDIAN);
    }

    private static byte[] ascii(String text) {
        return text.getBytes(US_ASCII);
    }

    private static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Stream.of(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }
}
