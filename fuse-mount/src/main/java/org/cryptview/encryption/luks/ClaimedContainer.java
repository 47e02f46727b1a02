package org.cryptview.encryption.luks;

import java.io.IOException;
import org.cryptview.encryption.ContainerOperation;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.encryption.signature.SignatureFormat;
import org.cryptview.os.process.Resources;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;

/**
 * A container whose header and data no other program has open, or can open while this one writes them.
 *
 * @param header the same as {@code data}, unless it is detached
 */
record ClaimedContainer(SourcePart sourcePart, Storage header, Storage data) {
    static ClaimedContainer claim(ContainerRequest request, Resources resources) throws IOException {
        SourcePart found = SignatureFormat.search(SignatureFormat.finder(request, resources), request);
        SourcePart headerPart = request.location().headerPart(found);
        Storage data = found.part().on(found.claim(true, resources));
        boolean detached = request.location().header().isPresent();
        Storage header = detached ? headerPart.source().openForKeys(resources) : data;
        headerPart.lockHeader(true, resources, request.user());
        if (detached && request.operation() == ContainerOperation.REENCRYPT) {
            String hint =
                    "only the header and the data that this run has written fit together: put that file back, and until then"
                            + " neither write to the container nor run this again";
            headerPart.watchName(resources, hint);
            found.watchName(resources, hint);
        } else {
            headerPart.watchName(resources);
            if (detached) {
                found.watchName(resources);
            }
        }
        return new ClaimedContainer(found, header, data);
    }

    boolean isDetached() {
        return !header.equals(data);
    }
}
