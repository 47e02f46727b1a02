package org.cryptview.formats.tcrypt;

import java.util.List;
import org.cryptview.container.Container;
import org.cryptview.error.ContainerException;
import org.cryptview.error.WrongSecretException;
import org.cryptview.storage.Storage;

/** Reaches the parser without a key derivation, which would take nearly all of a fuzzer's time. */
public final class DecryptedHeader {
    private DecryptedHeader() {}

    /** The first two bytes of the salt choose the header's place and its cipher. */
    public static Container on(Storage disk, byte[] plain) throws ContainerException {
        List<Spot> spots = List.of(Spot.values());
        return new TcryptContainer(
                Header.parse(plain).orElseThrow(() -> new WrongSecretException("no magic")),
                spots.get(Math.floorMod(plain[0], spots.size())),
                Cascade.ALL.get(Math.floorMod(plain[1], Cascade.ALL.size())),
                Derivation.veraCrypt(Derivation.USUAL, 0, false),
                disk,
                new Placement.Medium(disk.size(), 0));
    }
}
