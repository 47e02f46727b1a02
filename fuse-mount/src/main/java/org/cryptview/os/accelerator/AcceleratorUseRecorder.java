package org.cryptview.os.accelerator;

import java.util.Optional;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.integrity.Sectors;

/** Passes everything on to an accelerator, and tells afterwards whether that took any of it. */
public class AcceleratorUseRecorder implements Accelerator {
    private final Accelerator accelerator;
    private volatile boolean used;

    public AcceleratorUseRecorder(Accelerator accelerator) {
        this.accelerator = accelerator;
    }

    public boolean sawUse() {
        return used;
    }

    @Override
    public Optional<Blocks> blocks(String cipher, Secret key) {
        return noted(accelerator.blocks(cipher, key));
    }

    @Override
    public Optional<Sectors> xts(String cipher, Secret key, int sectorSize) {
        return noted(accelerator.xts(cipher, key, sectorSize));
    }

    @Override
    public Optional<Secret> pbkdf2(Hash hash, Secret password, byte[] salt, long iterations, int length) {
        return noted(accelerator.pbkdf2(hash, password, salt, iterations, length));
    }

    private <T> Optional<T> noted(Optional<T> answer) {
        if (answer.isPresent()) {
            used = true;
        }
        return answer;
    }
}
