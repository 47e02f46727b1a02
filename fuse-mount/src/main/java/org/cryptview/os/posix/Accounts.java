package org.cryptview.os.posix;

import java.util.OptionalInt;
import jnr.ffi.Pointer;
import org.cryptview.error.UnsupportedException;

/** This system's users and groups. */
public final class Accounts {
    /** Of the number in both struct passwd and struct group, on Linux and macOS alike. */
    private static final int ID_AT = 16;

    private Accounts() {}

    public static synchronized OptionalInt idOf(String name, boolean isGroup) throws UnsupportedException {
        Pointer found = isGroup ? Posix.libc().getgrnam(name) : Posix.libc().getpwnam(name);
        return found == null ? OptionalInt.empty() : OptionalInt.of(found.getInt(ID_AT));
    }
}
