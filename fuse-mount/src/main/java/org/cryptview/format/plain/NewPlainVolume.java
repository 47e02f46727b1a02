package org.cryptview.format.plain;

import java.io.IOException;
import java.util.Optional;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.DataGeometry;
import org.cryptview.format.NewContainer;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.output.Destination;
import org.cryptview.user.secret.Credentials;

/** A new plain volume. It has no header, so a key is needed only if there is data to encrypt. */
public record NewPlainVolume(String name, DataGeometry geometry, Optional<String> hash, Credentials secret)
        implements NewContainer {
    @Override
    public void prepare(Resources resources) {}

    @Override
    public Secret volumeKey() throws IOException {
        try (Secret key = secret.plainKey(name, geometry.keyLength(), hash, true)) {
            if (key.length() != geometry.keyLength()) {
                throw new UnsupportedException("the volume key has " + key.length() + " bytes, and --key-size asks for "
                        + geometry.keyLength());
            }
            return key.copy();
        }
    }

    @Override
    public void clearOldHeader(Destination data) {}

    @Override
    public void finish(Destination data, long end) throws IOException {
        data.commit();
    }
}
