package org.cryptview.fs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/** The checksum of one structure in an image. A test that sets it anew after a change reaches the checks behind it. */
public record Seal(int start, int length, int checksumAt) {
    /** Btrfs has it at the start, and leaves the first 32 bytes out. XFS takes zeros in its place. */
    private static final List<Integer> PLACES = List.of(0, 4, 12, 64, 100, 224);

    /** That of the structure around a position in a sound image, if it has one. */
    public static Optional<Seal> around(byte[] sound, int position) {
        ByteBuffer image = ByteBuffer.wrap(sound).order(LITTLE_ENDIAN);
        for (int length = 512; length <= 4096; length *= 2) {
            for (int start = position / 512 * 512; start > position - length && start >= 0; start -= 512) {
                for (int place : start + length <= sound.length ? PLACES : List.<Integer>of()) {
                    Seal seal = new Seal(start, length, place);
                    if (seal.sumOf(image.slice(start, length)) == image.getInt(start + place)) {
                        return Optional.of(seal);
                    }
                }
            }
        }
        return Optional.empty();
    }

    /** Changes bytes of a sound image, and keeps their structure's checksum right. */
    public static void change(byte[] image, int position, byte[] bytes) throws IOException {
        Optional<Seal> seal = around(image, position);
        System.arraycopy(bytes, 0, image, position, bytes.length);
        if (seal.isPresent()) {
            seal.get().renew(new MemoryStorage(image));
        }
    }

    public void renew(Storage image) throws IOException {
        image.write(
                start + checksumAt,
                ByteBuffer.allocate(Integer.BYTES).order(LITTLE_ENDIAN).putInt(0, sumOf(image.read(start, length))));
    }

    private int sumOf(ByteBuffer structure) {
        CRC32C sum = new CRC32C();
        int rest = checksumAt == 0 ? 32 : checksumAt + Integer.BYTES;
        sum.update(structure.slice(0, checksumAt));
        sum.update(new byte[checksumAt == 0 ? 0 : Integer.BYTES]);
        sum.update(structure.slice(rest, length - rest));
        return (int) sum.getValue();
    }
}
