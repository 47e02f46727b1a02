package org.cryptview.it;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.formats.BitLockerImage;

/** Makes the BitLocker volume on which {@code scripts/bench} compares us with dislocker. */
final class ElephantVolume {
    private ElephantVolume() {}

    /** Takes the file to write, and prints the recovery password. */
    public static void main(String[] arguments) throws IOException {
        BitLockerImage image = new BitLockerImage(new byte[256 << 20]);
        image.method = 0x8001;
        Files.write(Path.of(arguments[0]), image.build());
        System.out.println(BitLockerImage.RECOVERY);
    }
}
