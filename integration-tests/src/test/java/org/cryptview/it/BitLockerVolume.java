package org.cryptview.it;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.formats.BitLockerImage;

/** Makes the BitLocker volumes on which {@code scripts/bench} compares us with dislocker. */
final class BitLockerVolume {
    private BitLockerVolume() {}

    /** Takes the plaintext, "elephant" or "xts", and the file to write. It prints the recovery password. */
    public static void main(String[] arguments) throws IOException {
        BitLockerImage image = new BitLockerImage(Files.readAllBytes(Path.of(arguments[0])));
        image.method = arguments[1].equals("elephant") ? 0x8001 : 0x8004;
        Files.write(Path.of(arguments[2]), image.build());
        System.out.println(BitLockerImage.RECOVERY);
    }
}
