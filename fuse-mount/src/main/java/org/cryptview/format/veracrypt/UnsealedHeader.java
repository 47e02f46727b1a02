package org.cryptview.format.veracrypt;

import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;

/**
 * A header that has been opened, with all that it takes to seal it again in the same way.
 *
 * @param secret the form of the passphrase that fitted, with the key files mixed in
 * @param stretcher has the PIM
 */
public record UnsealedHeader(Unlocked unlocked, Secret secret, KeyStretcher stretcher) implements AutoCloseable {
    @Override
    public void close() {
        unlocked.close();
        secret.close();
    }
}
