package org.cryptview.format;

import java.io.IOException;
import org.cryptview.crypto.Secret;
import org.cryptview.os.posix.Resources;
import org.cryptview.source.output.Destination;
import org.cryptview.user.User;

/** A container in the making. Its steps come in the order of these methods. */
public interface NewContainer {
    DataGeometry geometry();

    /** The sector size that a file system in it must be made for. */
    default int sectorSize() {
        return geometry().scheme().sectorSize();
    }

    /** Bytes that it keeps after the data. */
    default long trailerLength() {
        return 0;
    }

    /** Tells of a cipher that is weak, or that no other program has. */
    default void warnOfPoorChoices(User user) {
        geometry().warnOfPoorChoices(user);
    }

    /** Claims the header's place, asks for secrets and does the slow work. It writes nothing. */
    void prepare(Resources resources) throws IOException;

    /** The key for the data, which is the caller's to wipe. */
    Secret volumeKey() throws IOException;

    /** Makes sure that what is written in place does not look like a whole container while its data is being written. */
    void clearOldHeader(Destination data) throws IOException;

    /** Gives the data's place, up to {@code end}, what it must hold where nothing is written. */
    default void blank(Destination data, long end) throws IOException {}

    /** Adds the header, and commits everything. The data has been written up to the byte {@code end}. */
    void finish(Destination data, long end) throws IOException;
}
