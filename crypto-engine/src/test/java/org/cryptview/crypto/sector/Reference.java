package org.cryptview.crypto.sector;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cryptview.crypto.Hash;

/** Each mode as its document states it: one sector, one block at a time, with no thought for speed. */
final class Reference {
    private static final BigInteger MODULUS = BigInteger.ONE.shiftLeft(128).or(BigInteger.valueOf(0x87));

    private final byte[] key;
    private final byte[] firstHalf;
    private final byte[] secondHalf;
    private final SectorScheme scheme;

    Reference(SectorScheme scheme, byte[] key) {
        this.scheme = scheme;
        this.key = key;
        this.firstHalf = Arrays.copyOf(key, key.length / 2);
        this.secondHalf = Arrays.copyOfRange(key, key.length / 2, key.length);
    }

    byte[] encrypt(long sector, byte[] plain) {
        String[] name = scheme.spec().toString().split("[-:]");
        byte[] iv = iv(name[2], sector);
        return switch (name[1]) {
            case "xts" ->
                masked(
                        plain,
                        firstHalf,
                        j -> reversed(times(reversed(aes(secondHalf, iv)), BigInteger.ONE.shiftLeft(j))));
            case "lrw" -> name[2].equals("p1619") ? p1619(sector, plain) : lrw(iv, plain);
            case "cbc" -> name[2].equals("elephant") ? elephant(sector, plain) : chained("cbc", key, iv, plain);
            case "ctr" ->
                blockwise(
                        plain,
                        (j, block) -> xor(block, aes(key, block(new BigInteger(1, iv).add(BigInteger.valueOf(j))))));
            case "ecb" -> blockwise(plain, (j, block) -> aes(key, block));
            case "eme" -> eme(iv, plain);
            default -> chained(name[1], key, iv, plain);
        };
    }

    private byte[] iv(String rule, long sector) {
        byte[] iv = littleEndian(sector);
        scheme.generation().ifPresent(generation -> {
            short hashed = ByteBuffer.wrap(Hash.SHA256.newDigest().digest(Arrays.copyOf(iv, 8)))
                    .getShort();
            ByteBuffer.wrap(iv).putShort(14, (short) (generation ^ hashed));
        });
        return switch (rule) {
            case "essiv" -> aes(Hash.SHA256.newDigest().digest(key), iv);
            case "benbi" -> block(BigInteger.valueOf(sector * 32 + 1));
            case "eboiv" -> aes(key, littleEndian(sector * scheme.sectorSize()));
            default -> iv;
        };
    }

    private byte[] chained(String mode, byte[] cipherKey, byte[] iv, byte[] plain) {
        ByteBuffer result = ByteBuffer.allocate(plain.length);
        byte[] c = iv;
        byte[] m = new byte[16];
        for (int at = 0; at < plain.length; at += 16) {
            byte[] block = Arrays.copyOfRange(plain, at, at + 16);
            c = switch (mode) {
                case "cbc" -> aes(cipherKey, xor(block, c));
                case "ige" -> xor(aes(cipherKey, xor(block, c)), m);
                case "tc1" -> xex(firstHalf, block, aes(secondHalf, c));
                case "tc2" -> xex(firstHalf, block, aes(secondHalf, xor(aes(secondHalf, c), m)));
                case "tc3" -> xex(firstHalf, block, aes(secondHalf, xor(c, m)));
                default -> throw new IllegalArgumentException(mode);
            };
            m = block;
            result.put(c);
        }
        return result.array();
    }

    private byte[] lrw(byte[] iv, byte[] plain) {
        byte[] key2 = Arrays.copyOfRange(key, key.length - 16, key.length);
        return masked(
                plain,
                Arrays.copyOf(key, key.length - 16),
                j -> times(key2, new BigInteger(1, iv).add(BigInteger.valueOf(j))));
    }

    private byte[] p1619(long unit, byte[] plain) {
        int n = 0;
        while (16 << n < plain.length) {
            n++;
        }
        BigInteger first = BigInteger.valueOf(unit).shiftLeft(n);
        byte[] key1 = Arrays.copyOf(key, key.length - 16);
        byte[] key2 = mirrored(Arrays.copyOfRange(key, key.length - 16, key.length));
        IntFunction<byte[]> mask = q -> mirrored(times(key2, first.add(BigInteger.valueOf(q))));
        int whole = plain.length / 16 * 16;
        byte[] result = Arrays.copyOf(masked(Arrays.copyOf(plain, whole), key1, mask), plain.length);
        if (whole < plain.length) {
            byte[] block = Arrays.copyOfRange(result, whole - 16, whole);
            System.arraycopy(block, 0, result, whole, plain.length - whole);
            System.arraycopy(plain, whole, block, 0, plain.length - whole);
            System.arraycopy(xex(key1, block, mask.apply(whole / 16)), 0, result, whole - 16, 16);
        }
        return result;
    }

    private byte[] elephant(long sector, byte[] plain) {
        byte[] offset = littleEndian(sector * scheme.sectorSize());
        byte[] marked = offset.clone();
        marked[15] = (byte) 128;
        byte[] keyed = blockwise(plain, (j, block) -> xor(block, aes(secondHalf, j % 2 == 0 ? offset : marked)));
        IntBuffer d = ByteBuffer.wrap(keyed).order(LITTLE_ENDIAN).asIntBuffer();
        diffuse(d, 5, -1, 9, 0, 13, 0);
        diffuse(d, 3, 1, 0, 10, 0, 25);
        return chained("cbc", firstHalf, aes(firstHalf, offset), keyed);
    }

    private static void diffuse(IntBuffer d, int cycles, int direction, int... rotations) {
        int n = d.limit();
        for (int i = n * cycles - 1; i >= 0; i--) {
            int near = d.get(Math.floorMod(i + 2 * direction, n));
            int far = d.get(Math.floorMod(i + 5 * direction, n));
            d.put(i % n, d.get(i % n) - (near ^ Integer.rotateLeft(far, rotations[i % 4])));
        }
    }

    private byte[] eme(byte[] tweak, byte[] plain) {
        BiFunction<byte[], Integer, byte[]> doubled =
                (block, j) -> reversed(times(reversed(block), BigInteger.ONE.shiftLeft(j)));
        byte[] l = doubled.apply(aes(key, new byte[16]), 1);
        byte[] ppp = blockwise(plain, (j, block) -> aes(key, xor(block, doubled.apply(l, j))));
        byte[] mp = sum(tweak, ppp);
        byte[] mc = aes(key, mp);
        byte[] ccc = blockwise(ppp, (j, block) -> j == 0 ? mc : xor(block, doubled.apply(xor(mp, mc), j)));
        System.arraycopy(sum(tweak, ccc), 0, ccc, 0, 16);
        return blockwise(ccc, (j, block) -> xor(aes(key, block), doubled.apply(l, j)));
    }

    private static byte[] sum(byte[] start, byte[] blocks) {
        byte[] sum = start.clone();
        IntStream.range(0, blocks.length).forEach(at -> sum[at % 16] ^= blocks[at]);
        return sum;
    }

    private static byte[] masked(byte[] plain, byte[] cipherKey, IntFunction<byte[]> mask) {
        return blockwise(plain, (j, block) -> xex(cipherKey, block, mask.apply(j)));
    }

    private static byte[] blockwise(byte[] input, BiFunction<Integer, byte[], byte[]> function) {
        ByteBuffer result = ByteBuffer.allocate(input.length);
        for (int j = 0; j < input.length / 16; j++) {
            result.put(function.apply(j, Arrays.copyOfRange(input, 16 * j, 16 * j + 16)));
        }
        return result.array();
    }

    private static byte[] xex(byte[] cipherKey, byte[] block, byte[] mask) {
        return xor(aes(cipherKey, xor(block, mask)), mask);
    }

    /** In GF(2^128), on a big-endian block. */
    private static byte[] times(byte[] block, BigInteger factor) {
        BigInteger product = BigInteger.ZERO;
        for (int bit = factor.bitLength() - 1; bit >= 0; bit--) {
            product = product.shiftLeft(1);
            product = product.testBit(128) ? product.xor(MODULUS) : product;
            product = factor.testBit(bit) ? product.xor(new BigInteger(1, block)) : product;
        }
        return block(product);
    }

    private static byte[] block(BigInteger number) {
        return ByteBuffer.allocate(16)
                .putLong(number.shiftRight(64).longValue())
                .putLong(number.longValue())
                .array();
    }

    private static byte[] littleEndian(long number) {
        return ByteBuffer.allocate(16).order(LITTLE_ENDIAN).putLong(number).array();
    }

    private static byte[] reversed(byte[] block) {
        return org.bouncycastle.util.Arrays.reverse(block);
    }

    private static byte[] mirrored(byte[] block) {
        ByteBuffer words = ByteBuffer.wrap(block);
        return ByteBuffer.allocate(16)
                .putLong(Long.reverse(words.getLong(8)))
                .putLong(Long.reverse(words.getLong(0)))
                .array();
    }

    static byte[] xor(byte[] left, byte[] right) {
        byte[] result = left.clone();
        IntStream.range(0, result.length).forEach(at -> result[at] ^= right[at]);
        return result;
    }

    /** BouncyCastle's, where the engine has the JDK's. */
    private static byte[] aes(byte[] cipherKey, byte[] block) {
        org.bouncycastle.crypto.BlockCipher engine = org.bouncycastle.crypto.engines.AESEngine.newInstance();
        engine.init(true, new org.bouncycastle.crypto.params.KeyParameter(cipherKey));
        byte[] result = new byte[16];
        engine.processBlock(block, 0, result, 0);
        return result;
    }
}
