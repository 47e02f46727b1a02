package org.cryptview.formats;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.cryptview.container.Container;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.ReencryptionOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.disk.Partition;
import org.cryptview.disk.Partitions;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.formats.tcrypt.DecryptedHeader;
import org.cryptview.lvm.Lvm;
import org.cryptview.lvm.LvmImage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Region;
import org.cryptview.volume.Volume;

/** The parsers, as Jazzer and the quick property test drive them. Any input may be refused, but only in words. */
enum FuzzTarget {
    LUKS1 {
        @Override
        List<byte[]> seeds() throws IOException {
            return List.of(Arrays.copyOf(LuksImages.create(1, 0), 592));
        }

        @Override
        void parse(byte[] input) throws IOException {
            useLuks(Containers.open(disk(input)));
        }
    },

    /** The input is the binary header's fields, then the JSON. The checksum is made to fit. */
    LUKS2 {
        @Override
        List<byte[]> seeds() throws IOException {
            byte[] image = LuksImages.create(2, 0);
            String plain = LuksImages.json(image);
            String richer = plain.replace("\"tokens\":{", "\"tokens\":{\"0\":{\"type\":\"t\",\"keyslots\":[\"0\"]}")
                    .replace("\"config\":{", "\"config\":{\"requirements\":{\"mandatory\":[]},")
                    .replace(
                            "\"kdf\":{\"type\":\"pbkdf2\"",
                            "\"priority\":2,\"kdf\":{\"type\":\"argon2i\",\"time\":1,\"memory\":8,\"cpus\":1")
                    .replace("dynamic", "8192");
            return Stream.of(plain, richer)
                    .map(json -> ByteBuffer.allocate(264 + json.length())
                            .put(image, 0, 264)
                            .put(json.getBytes(UTF_8))
                            .array())
                    .toList();
        }

        @Override
        void parse(byte[] input) throws IOException {
            byte[] parts = Arrays.copyOf(input, 264 + 12_288);
            byte[] header = ByteBuffer.allocate(16_392)
                    .put(parts, 0, 264)
                    .put(4096, parts, 264, 12_288)
                    .array();
            useLuks(Containers.open(disk(LuksImages.resealed(header))));
        }
    },

    /** The input is the JSON of a header in the middle of a re-encryption. What it lets be read is read, and then finished. */
    REENCRYPTION {
        private HalfReencrypted sound;

        private HalfReencrypted sound() throws IOException {
            if (sound == null) {
                sound = HalfReencrypted.withHotzone();
            }
            return sound;
        }

        @Override
        List<byte[]> seeds() throws IOException {
            String json = LuksImages.json(sound().image());
            return Stream.of(json, json.replace("checksum", "journal"))
                    .map(seed -> seed.getBytes(UTF_8))
                    .toList();
        }

        @Override
        void parse(byte[] input) throws IOException {
            byte[] image = sound().image().clone();
            ByteBuffer.wrap(image).put(4096, Arrays.copyOf(input, 12_288));
            Storage disk = new MemoryStorage(LuksImages.resealed(image));
            Container container = Containers.open(disk);
            container.info();
            if (!(container.layout().regions().get(0) instanceof Region.Reencrypting region)) {
                return;
            }
            int keyLength = region.state().oldCipher().keyLength()
                    + region.state().newCipher().keyLength();
            Secret keys = Secret.adopt(Arrays.copyOf(sound().keys(), keyLength));
            try (Volume volume = Volume.open(disk, container.layout(), keys, Access.READ_WRITE)) {
                assertThat(volume.isWritable()).isFalse();
                volume.read(0, (int) volume.size());
            }
            KeyStretcher stretcher = KeyStretcher.standard().withWorkLimit(1000);
            try {
                container
                        .reencryption()
                        .proceed(
                                new ReencryptionOptions(stretcher, Accelerator.NONE),
                                new VolumeKey(keys, "the test"),
                                (done, all) -> true);
            } catch (DamagedException forged) {
                assertThat(forged).hasMessageContaining("digest");
            }
        }
    },

    /** The input is the boot sector, the metadata and the bitmaps. They are put in place, with checksums that fit. */
    BITLOCKER {
        private static final int METADATA = 4 * 65_536;
        private static final int BITMAPS = 8 * 65_536;

        @Override
        List<byte[]> seeds() {
            List<byte[]> seeds = new ArrayList<>();
            for (int variant = 0; variant < 3; variant++) {
                BitLockerImage image = BitLockerTest.sample();
                image.clearKey = true;
                image.vista = variant == 1;
                image.chunks = variant == 2 ? BitSet.valueOf(new long[] {0xa68d}) : null;
                byte[] bytes = image.build();
                seeds.add(ByteBuffer.allocate(4096)
                        .put(bytes, 0, 512)
                        .put(bytes, METADATA, 1536)
                        .put(bytes, BITMAPS, 2048)
                        .array());
            }
            return seeds;
        }

        @Override
        void parse(byte[] input) throws IOException {
            byte[] parts = Arrays.copyOf(input, 4096);
            ByteBuffer fields = ByteBuffer.wrap(parts).order(LITTLE_ENDIAN);
            int size = Math.min(1500, fields.getChar(520) * (fields.getChar(522) == 1 ? 1 : 16));
            for (int[] sum : new int[][] {
                {512, size, size + 4}, {2048, 64, 36}, {2560, 512, 56}, {3072, 512, 32}, {3584, 512, 32}
            }) {
                fields.putInt(sum[0] + sum[2], 0).putInt(sum[0] + sum[2], BitLockerImage.crc(parts, sum[0], sum[1]));
            }
            Storage disk = disk(Arrays.copyOf(parts, 512));
            disk.write(METADATA, fields.slice(512, 1536));
            disk.write(BITMAPS, fields.slice(2048, 2048));
            dirty = BITMAPS + 2048;
            use(Containers.open(disk)).unlockWithoutSecret();
        }
    },

    PARTITIONS {
        @Override
        List<byte[]> seeds() {
            return List.of(
                    Arrays.copyOf(DiskImages.mbr().array(), 11_264),
                    Arrays.copyOf(DiskImages.gpt().array(), 1536));
        }

        @Override
        void parse(byte[] input) throws IOException {
            ByteBuffer start = ByteBuffer.wrap(Arrays.copyOf(input, Math.max(1536, input.length)))
                    .order(LITTLE_ENDIAN);
            Storage disk = disk(DiskImages.withChecksums(start).array());
            for (Partition partition : Partitions.of(disk, OptionalInt.empty(), Containers::recognises)) {
                assertThat(partition.end()).isGreaterThan(partition.start());
                assertThat(partition.on(disk).size()).isLessThan(disk.size() + (partition.start() == 0 ? 1 : 0));
            }
        }
    },

    /** The input is a decrypted header. The checksums are made to fit. */
    TCRYPT {
        @Override
        List<byte[]> seeds() {
            return List.of(
                    TcryptImage.fields().array(),
                    TcryptImage.fields().putChar(68, (char) 3).putLong(92, 4096).array());
        }

        @Override
        void parse(byte[] input) throws IOException {
            Storage disk = disk(new byte[0]);
            Container container = use(DecryptedHeader.on(
                    disk,
                    TcryptImage.withChecksums(ByteBuffer.wrap(Arrays.copyOf(input, 512)))
                            .array()));
            Layout layout = container.layout();
            // Only a system partition, which has no header of its own, may be data from its first byte on.
            if (layout.size() > 0 && layout.size() < disk.size()) {
                assertThat(((Region.Encrypted) layout.regions().get(0)).storageOffset())
                        .isGreaterThanOrEqualTo(512);
            }
        }
    },

    /** The input is the superblock's fields, then the start and the commit ID of each of a small journal's units. */
    INTEGRITY {
        private static final int UNITS = 2 * 48;
        private byte[] sound = new byte[0];

        @Override
        List<byte[]> seeds() throws IOException {
            sound = IntegrityImage.SMALL.format(2);
            IntegrityImage.SMALL
                    .open(new MemoryStorage(sound), Access.READ_WRITE)
                    .write(1024, ByteBuffer.allocate(4096));
            ByteBuffer seed = ByteBuffer.allocate(40 + 16 * UNITS).put(sound, 0, 40);
            for (int unit = 0; unit < UNITS; unit++) {
                seed.put(sound, 4096 + 512 * unit, 8).put(sound, 4600 + 512 * unit, 8);
            }
            return List.of(seed.array());
        }

        @Override
        void parse(byte[] input) throws IOException {
            if (sound.length == 0) {
                seeds();
            }
            byte[] parts = Arrays.copyOf(input, 40 + 16 * UNITS);
            ByteBuffer image = ByteBuffer.wrap(sound.clone()).put(0, parts, 0, 40);
            for (int unit = 0; unit < UNITS; unit++) {
                image.put(4096 + 512 * unit, parts, 40 + 16 * unit, 8).put(4600 + 512 * unit, parts, 48 + 16 * unit, 8);
            }
            for (Access access : List.of(Access.READ_ONLY, Access.READ_WRITE)) {
                try (Volume volume = IntegrityImage.SMALL.open(new MemoryStorage(image.array()), access)) {
                    int length = (int) Math.min(4096, volume.size());
                    assertThat(volume.read(0, length)).isEqualTo(ByteBuffer.allocate(length));
                }
            }
        }
    },

    /** The input is the label and the first metadata area. The checksums are made to fit. */
    LVM {
        @Override
        List<byte[]> seeds() {
            return Stream.of(
                            LvmImage.of(LvmImage.TEXT, LvmImage.AREA_SIZE - 512),
                            lvmWith("type = \"snapshot\" origin = \"root\" cow_store = \"home\""),
                            lvmWith("type = \"thin\" external_origin = \"home\""),
                            lvmWith("type = \"striped\" stripe_count = 1 stripes = [\"pv0\", 0]"))
                    .map(image -> Arrays.copyOf(image.array(), LvmImage.AREA + LvmImage.AREA_SIZE))
                    .toList();
        }

        private ByteBuffer lvmWith(String segment) {
            return LvmImage.of(LvmImage.textWithVolume("more", segment), 512);
        }

        @Override
        void parse(byte[] input) throws IOException {
            Storage disk = new MemoryStorage(
                    LvmImage.sealed(LvmImage.startingWith(input)).array());
            List<Run> runs = new ArrayList<>();
            for (Part part : Lvm.volumes(disk)) {
                assertThat(part.name() + part.refusal().orElse("")).matches("[ -~]+");
                assertThat(part.size() > 0).isEqualTo(part.refusal().isEmpty());
                assertThat(part.on(disk).size()).isLessThan(disk.size());
                runs.addAll(part.runs());
            }
            runs.sort(Comparator.comparingLong(Run::start));
            for (int i = 1; i < runs.size(); i++) {
                assertThat(runs.get(i).start())
                        .isGreaterThanOrEqualTo(runs.get(i - 1).end());
            }
        }
    };

    private static final int DISK_SIZE = 4 << 20;

    /** Used again for each input, which saves clearing all of it. Targets run side by side, so each has its own. */
    private final byte[] reusedDisk = new byte[DISK_SIZE];

    /** How many of the disk's first bytes may not be zeros. */
    int dirty;

    /** Sound inputs to start from. */
    abstract List<byte[]> seeds() throws IOException;

    abstract void parse(byte[] input) throws IOException;

    /** Returns whether the input was accepted. */
    boolean accepts(byte[] input) throws IOException {
        try {
            parse(input);
            return true;
        } catch (ContainerException refused) {
            return false;
        }
    }

    /** The input, followed by zeros. */
    Storage disk(byte[] input) {
        Arrays.fill(reusedDisk, 0, dirty, (byte) 0);
        dirty = Math.min(DISK_SIZE, input.length);
        System.arraycopy(input, 0, reusedDisk, 0, dirty);
        return new MemoryStorage(reusedDisk);
    }

    static Container use(Container container) throws IOException {
        container.info();
        for (Region region : container.layout().regions()) {
            if (region instanceof Region.Encrypted encrypted) {
                Objects.checkFromIndexSize(encrypted.storageOffset(), encrypted.length(), DISK_SIZE);
            } else if (region instanceof Region.Plain plain) {
                Objects.checkFromIndexSize(plain.storageOffset(), plain.length(), DISK_SIZE);
            }
        }
        return container;
    }

    static void useLuks(Container container) throws IOException {
        use(container);
        try {
            container.unlock(
                    LuksImages.secret("old"),
                    OptionalInt.empty(),
                    KeyStretcher.standard().withWorkLimit(1000));
        } catch (WrongSecretException | UnsupportedException expected) {
            assertThat(expected).message().isNotBlank();
        }
    }
}
