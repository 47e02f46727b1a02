package org.cryptview.formats.plain;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.error.WrongSecretException;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Layout;

/** A volume with no header. Nothing can tell a wrong key or cipher: it just gives noise. */
public final class PlainContainer implements Container {
    private final Layout layout;
    private final long offset;
    private final int keyLength;

    public PlainContainer(Storage data, SectorScheme scheme, int keyLength, long offset, long firstSector)
            throws IOException {
        scheme.spec().checkKeyLength(keyLength);
        this.layout = Layout.between(scheme, offset, data.size(), firstSector);
        this.offset = offset;
        this.keyLength = keyLength;
    }

    @Override
    public ContainerInfo info() {
        SectorScheme scheme = layout.scheme();
        return new ContainerInfo(
                "plain",
                scheme.spec().toString(),
                8 * keyLength,
                scheme.sectorSize(),
                offset,
                layout.size(),
                Map.of(),
                List.of());
    }

    @Override
    public Layout layout() {
        return layout;
    }

    /** There is no slot to unlock: the secret is the key itself. */
    @Override
    public VolumeKey unlock(Secret passphrase, OptionalInt slot, KeyStretcher stretcher) throws IOException {
        return accept(passphrase, stretcher);
    }

    @Override
    public VolumeKey accept(Secret volumeKey, KeyStretcher stretcher) throws IOException {
        if (volumeKey.length() != keyLength) {
            throw new WrongSecretException(
                    "wrong key: it has " + volumeKey.length() + " bytes, and the volume needs " + keyLength);
        }
        return new VolumeKey(volumeKey.copy(), "the volume key");
    }
}
