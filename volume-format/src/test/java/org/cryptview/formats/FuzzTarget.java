package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import org.cryptview.container.Container;
import org.cryptview.container.KeyStretcher;
import org.cryptview.error.ContainerException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Region;

/** The parsers, as Jazzer and the quick property test drive them. Any input may be refused, but only in words. */
enum FuzzTarget {
    LUKS1 {
        @Override
        List<byte[]> seeds() throws IOException {
            return List.of(Arrays.copyOf(LuksImages.create(1, 0), 592));
        }

        @Override
        void parse(byte[] input) throws IOException {
            use(Containers.open(disk(input)));
        }
    };

    private static final byte[] DISK = new byte[4 << 20];
    private static int dirty;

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
    static Storage disk(byte[] input) {
        Arrays.fill(DISK, 0, dirty, (byte) 0);
        dirty = Math.min(DISK.length, input.length);
        System.arraycopy(input, 0, DISK, 0, dirty);
        return new MemoryStorage(DISK);
    }

    static void use(Container container) throws IOException {
        container.info();
        for (Region region : container.layout().regions()) {
            if (region instanceof Region.Encrypted encrypted) {
                Objects.checkFromIndexSize(encrypted.storageOffset(), encrypted.length(), DISK.length);
            } else if (region instanceof Region.Plain plain) {
                Objects.checkFromIndexSize(plain.storageOffset(), plain.length(), DISK.length);
            }
        }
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
