package org.cryptview.container;

import java.util.Locale;

/** The key derivation functions for a new key slot. {@link #toString} gives the name that cryptsetup uses. */
public enum KdfFunction {
    /** LUKS2's default. */
    ARGON2ID,
    /** LUKS2 only. */
    ARGON2I,
    /** The only one that LUKS1 has. */
    PBKDF2;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
