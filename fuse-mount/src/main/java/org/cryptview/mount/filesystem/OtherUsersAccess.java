package org.cryptview.mount.filesystem;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.os.posix.CallingUser;

/** Whether other users can get at a mounted file system. */
final class OtherUsersAccess {
    private static final int OTHERS_MAY_ENTER = 0b000_001_001;

    private OtherUsersAccess() {}

    /** One closed folder on the way keeps them out. */
    static boolean isOpenToOthers(Path folder, CallingUser caller) throws IOException {
        for (Path step = folder; step != null; step = step.getParent()) {
            int owner = (int) Files.getAttribute(step, "unix:uid");
            if ((owner == 0 || owner == caller.user())
                    && ((int) Files.getAttribute(step, "unix:mode") & OTHERS_MAY_ENTER) == 0) {
                return false;
            }
        }
        return true;
    }
}
