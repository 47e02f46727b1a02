package org.cryptview.encryption.bitlocker;

import java.io.IOException;
import java.util.Map;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.LockedContainer;
import org.cryptview.encryption.NewContainer;
import org.cryptview.encryption.NewContainerRequest;
import org.cryptview.encryption.signature.SignatureFormat;
import org.cryptview.error.UnsupportedException;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;

/** BitLocker. Its volumes are read and written, and all else is left to Windows. */
public final class BitLockerFormat extends SignatureFormat {
    public BitLockerFormat() {
        super(
                "bitlk",
                "BitLocker",
                ContainerOperation.MOUNT,
                ContainerOperation.READ,
                ContainerOperation.WRITE,
                ContainerOperation.TEST_SECRET);
    }

    /** It has its metadata among the data, so mkfs is never safe. */
    @Override
    public boolean wasNeverWritten(LockedContainer locked, Container header, Storage plaintext) {
        return false;
    }

    @Override
    public Map.Entry<String, String> describe(ContainerInfo.Key key, String details) {
        return Map.entry("protector", key.id() + "  " + key.kind());
    }

    @Override
    public NewContainer plan(NewContainerRequest request, SourcePart sourcePart, int largestSector) throws IOException {
        throw new UnsupportedException("only Windows makes BitLocker volumes");
    }
}
