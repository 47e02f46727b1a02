package org.cryptview.fs.ext4;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** How many references each inode has. The kernel may hold millions, and their numbers lie close, so they are kept in pages. */
final class ReferenceCounts {
    private static final int PAGE = 32;

    private final Map<Integer, long[]> pages = new HashMap<>();

    /** Returns how many the inode has afterwards. */
    long add(int inode, long references) {
        int key = Integer.divideUnsigned(inode, PAGE);
        long[] page = pages.computeIfAbsent(key, absent -> new long[PAGE]);
        long count = page[inode & (PAGE - 1)] += references;
        if (count == 0 && Arrays.stream(page).allMatch(other -> other == 0)) {
            pages.remove(key);
        }
        return count;
    }
}
