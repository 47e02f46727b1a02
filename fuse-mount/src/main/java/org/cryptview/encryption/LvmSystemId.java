package org.cryptview.encryption;

import java.io.IOException;
import java.util.List;
import org.cryptview.os.process.Programs;

/** The name by which LVM tells this host's volume groups from other hosts'. */
final class LvmSystemId {
    private LvmSystemId() {}

    /** A host without LVM has none. */
    static boolean isOwn(String id) {
        try {
            return Programs.run(List.of("lvm", "systemid")).equals("system ID: " + id);
        } catch (IOException cannotTell) {
            return false;
        }
    }
}
