package org.cryptview.os.posix;

import java.io.IOException;
import java.util.List;

/** The name by which LVM tells this host's volume groups from other hosts'. */
public final class LvmSystemId {
    private LvmSystemId() {}

    /** A host without LVM has none. */
    public static boolean isOwn(String id) {
        try {
            return Programs.run(List.of("lvm", "systemid")).equals("system ID: " + id);
        } catch (IOException cannotTell) {
            return false;
        }
    }
}
