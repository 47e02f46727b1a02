package org.cryptview.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.StorageFullException;

/** A volume must be indistinguishable from a byte array. */
class VolumePropertyTest {
    private static final int SIZE = 72 * 4096;
    private static final int OFFSET = 1024;

    @Provide
    Arbitrary<SectorScheme> schemes() {
        return Arbitraries.of("aes-xts-plain64", "aes-lrw-benbi", "aes-cbc-essiv:sha256", "aes-cbc-elephant")
                .flatMap(spec -> Arbitraries.of(512, 4096).map(size -> SectorScheme.of(CipherSpec.parse(spec), size)));
    }

    @Property(seed = "1", tries = 24)
    void equalsAnArrayUnderRandomAccess(@ForAll("schemes") SectorScheme scheme, @ForAll long seed) throws IOException {
        Random random = new Random(seed);
        byte[] stored = new byte[OFFSET + SIZE];
        byte[] model = new byte[SIZE];
        Volume volume = zeroed(scheme, stored);
        for (int step = 0; step < 150; step++) {
            int length = random.nextInt(random.nextInt(8) == 0 ? SIZE : 3 * scheme.sectorSize());
            exercise(volume, model, random.nextInt(SIZE - length + 1), length, random);
        }

        ByteBuffer expected = ByteBuffer.allocate(SIZE);
        SectorCipher.create(scheme, key()).encrypt(8, ByteBuffer.wrap(model), expected);
        assertThat(Arrays.copyOfRange(stored, OFFSET, stored.length)).isEqualTo(expected.array());
        assertThat(Arrays.copyOf(stored, OFFSET)).containsOnly(0);
    }

    @Property(seed = "3", tries = 8)
    void holesReadAsZerosAndSpareTheirNeighbours(@ForAll("schemes") SectorScheme scheme, @ForAll long seed)
            throws IOException {
        Random random = new Random(seed);
        byte[] stored = new byte[SIZE];
        byte[] model = new byte[SIZE];
        Volume volume = Volume.openSparse(
                new MemoryStorage(stored), Layout.between(scheme, 0, SIZE, 0), key(), Access.READ_WRITE);
        for (int step = 0; step < 100; step++) {
            int length = random.nextInt(6 * scheme.sectorSize());
            int at = random.nextInt(8 * scheme.sectorSize());
            exercise(volume, model, random.nextInt(8 * scheme.sectorSize()), length, random);
            volume.punchHole(at, length);
            Arrays.fill(model, at, at + length, (byte) 0);
        }
        assertThat(volume.read(0, SIZE).array()).isEqualTo(model);
        volume.punchHole(0, SIZE);
        assertThat(stored).isEqualTo(new byte[SIZE]);
    }

    /** The storage goes on behind the volume, as a disk does behind a partition. */
    @Property(seed = "4", tries = 8)
    void whatReachesPastTheEndIsRefusedWhole(@ForAll("schemes") SectorScheme scheme) throws IOException {
        byte[] stored = new byte[2 * SIZE];
        Volume volume =
                Volume.open(new MemoryStorage(stored), Layout.between(scheme, 0, SIZE, 0), key(), Access.READ_WRITE);
        String range = "11 bytes at " + (SIZE - 10) + ": the volume ends at " + SIZE;

        assertThatExceptionOfType(EOFException.class)
                .isThrownBy(() -> volume.read(SIZE - 10, ByteBuffer.allocate(11)))
                .withMessage("cannot read " + range);
        assertThatExceptionOfType(StorageFullException.class)
                .isThrownBy(() -> volume.write(SIZE - 10, ByteBuffer.allocate(11)))
                .withMessage("cannot write " + range);
        assertThat(stored).isEqualTo(new byte[2 * SIZE]);
    }

    /** Each thread owns every fourth cell. Cells straddle sectors, and some cover one whole. */
    @Property(seed = "2", tries = 8)
    void threadsThatShareSectorsKeepEachOthersBytes(@ForAll("schemes") SectorScheme scheme, @ForAll long seed)
            throws Exception {
        int threads = 4;
        int cell = new Random(seed).nextBoolean() ? 101 : scheme.sectorSize() + 37;
        byte[] model = new byte[SIZE];
        Volume volume = zeroed(scheme, new byte[OFFSET + SIZE]);
        List<Callable<Boolean>> workers = new ArrayList<>();
        for (int thread = 0; thread < threads; thread++) {
            int own = thread;
            workers.add(() -> {
                Random random = new Random(seed + own);
                for (int step = 0; step < 1500; step++) {
                    exercise(volume, model, (random.nextInt(3) * threads + own) * cell, cell, random);
                }
                return true;
            });
        }
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        for (Future<Boolean> worker : pool.invokeAll(workers)) {
            worker.get();
        }
        pool.shutdown();

        assertThat(volume.read(0, SIZE).array()).isEqualTo(model);
    }

    private static void exercise(Volume volume, byte[] model, int at, int length, Random random) throws IOException {
        if (random.nextBoolean()) {
            byte[] bytes = new byte[length];
            random.nextBytes(bytes);
            System.arraycopy(bytes, 0, model, at, length);
            volume.write(at, ByteBuffer.wrap(model, at, length).asReadOnlyBuffer());
        } else {
            ByteBuffer target = ByteBuffer.allocate(length + 3).position(3);
            volume.read(at, target);
            assertThat(target.flip().position(3)).isEqualTo(ByteBuffer.wrap(model, at, length));
        }
    }

    private static Volume zeroed(SectorScheme scheme, byte[] stored) throws IOException {
        Layout layout = Layout.between(scheme, OFFSET, stored.length, 8);
        Volume volume = Volume.open(new MemoryStorage(stored), layout, key(), Access.READ_WRITE);
        volume.write(0, ByteBuffer.allocate(SIZE));
        return volume;
    }

    private static Secret key() {
        byte[] key = new byte[32];
        new Random(0).nextBytes(key);
        return Secret.adopt(key);
    }
}
