package org.cryptview.lvm;

import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;

/** The two ways in which metadata is refused as a whole, and how messages quote it. */
final class Faults {
    private Faults() {}

    static DamagedException damaged(String what) {
        return new DamagedException("the LVM metadata is damaged: " + what);
    }

    static void require(boolean sound, String otherwise) throws DamagedException {
        if (!sound) {
            throw damaged(otherwise);
        }
    }

    static String printable(String text) {
        return text.substring(0, Math.min(text.length(), 64)).replaceAll("[^ -~]", "?");
    }

    static void limit(long count, int most, String things) throws UnsupportedException {
        if (count > most) {
            throw new UnsupportedException("the LVM metadata has more than the limit of " + most + " " + things);
        }
    }
}
