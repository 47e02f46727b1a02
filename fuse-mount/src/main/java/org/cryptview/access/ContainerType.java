package org.cryptview.access;

import java.util.Locale;

/** The values of {@code --type}. */
public enum ContainerType {
    /** Either version, as in cryptsetup. */
    LUKS,
    LUKS1,
    LUKS2,
    BITLK,
    PLAIN;

    public boolean covers(String format) {
        return format.startsWith(toString());
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
