package org.cryptview.os;

import java.util.List;

/** Whom FUSE lets into a mount. The file's mode applies on top of that. */
public enum FuseAccess {
    OWNER,
    ROOT,
    EVERYONE;

    /** What FUSE is told. The kernel then checks the modes too. */
    public List<String> fuseOptions() {
        return switch (this) {
            case OWNER -> List.of("default_permissions");
            case ROOT -> List.of("default_permissions", "allow_root");
            case EVERYONE -> List.of("default_permissions", "allow_other");
        };
    }
}
