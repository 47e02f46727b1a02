package org.cryptview.format.bitlocker;

import java.io.IOException;
import java.util.Map;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.ContainerOperation;
import org.cryptview.format.LockedContainer;
import org.cryptview.format.NewContainer;
import org.cryptview.format.NewContainerRequest;
import org.cryptview.format.signature.SignatureFormat;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;

/** BitLocker. Its volumes are read and written, and all else is left to Windows. */
public final class BitLockerFormat extends SignatureFormat {
    public BitLockerFormat() {
        super("bitlk", "BitLocker", ContainerOperation.MOUNT, ContainerOperation.READ, ContainerOperation.TEST_SECRET);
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
    public NewContainer plan(NewContainerRequest request, SourcePart place, int largestSector) throws IOException {
        throw new UnsupportedException("only Windows makes BitLocker volumes");
    }
}
