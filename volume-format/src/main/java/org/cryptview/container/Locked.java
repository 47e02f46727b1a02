package org.cryptview.container;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalInt;
import org.cryptview.crypto.Secret;

/**
 * A container as it is before a secret is given. Most have a header that anyone can read. In a format without a
 * signature the header is encrypted too, and the cipher and the layout are known only after unlocking.
 */
public interface Locked {
    /** One whose header needs no secret. */
    static Locked of(Container container) {
        return new Locked() {
            @Override
            public Optional<Container> header() {
                return Optional.of(container);
            }

            @Override
            public Unlocked unlock(Secret passphrase, OptionalInt slot, KeyStretcher stretcher) throws IOException {
                return new Unlocked(container, container.unlock(passphrase, slot, stretcher));
            }
        };
    }

    /** The container, if its header can be read without a secret. */
    Optional<Container> header();

    /** As {@link Container#unlock(Secret, OptionalInt, KeyStretcher)}, but it yields the container too. */
    Unlocked unlock(Secret passphrase, OptionalInt slot, KeyStretcher stretcher) throws IOException;
}
