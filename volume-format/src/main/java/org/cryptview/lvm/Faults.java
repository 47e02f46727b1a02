package org.cryptview.lvm;

import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;

/** The two ways in which metadata is refused as a whole. */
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

    static void limit(long count, int most, String things) throws UnsupportedException {
        if (count > most) {
            throw new UnsupportedException("the LVM metadata has more than the limit of " + most + " " + things);
        }
    }
}
