package org.cryptview.source.image;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;

/** What to do with a qcow2 image that qemu encrypts. Its LUKS header and its clusters do not lie as a container's do. */
final class EncryptedQcow2Refusal {
    private EncryptedQcow2Refusal() {}

    static Failure refusal(Path image) {
        // qemu-img overwrites without asking.
        Path output = Path.of(image + ".luks");
        for (int number = 2; Files.exists(output, LinkOption.NOFOLLOW_LINKS); number++) {
            output = Path.of(image + "." + number + ".luks");
        }
        Path options = Path.of("driver=qcow2,encrypt.key-secret=s,file.filename="
                + image.toString().replace(",", ",,"));
        return new Failure(
                PrintableText.of(image.toString())
                        + " is a qcow2 image with qemu's own encryption, which is not supported",
                "to copy it into a LUKS container, put its passphrase, with no newline, into passphrase.txt, and run:"
                        + " qemu-img convert --object secret,id=s,file=passphrase.txt --image-opts "
                        + PrintableText.word(options) + " -O luks -o key-secret=s " + PrintableText.word(output));
    }
}
