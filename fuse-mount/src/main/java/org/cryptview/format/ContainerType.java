package org.cryptview.format;

import java.util.Locale;

/** The values of {@code --type}. */
public enum ContainerType {
    /** Either version, as in cryptsetup. */
    LUKS,
    LUKS1,
    LUKS2,
    BITLK,
    PLAIN,
    TCRYPT,
    /** Like the next, another spelling of tcrypt. */
    VERACRYPT,
    TRUECRYPT;

    public boolean isTcrypt() {
        return this == TCRYPT || this == VERACRYPT || this == TRUECRYPT;
    }

    public boolean covers(String format) {
        return format.startsWith((isTcrypt() ? TCRYPT : this).toString());
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
