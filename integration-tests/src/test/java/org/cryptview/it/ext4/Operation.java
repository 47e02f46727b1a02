package org.cryptview.it.ext4;

import static org.cryptview.it.ext4.LibSyscalls.LINUX;

import java.util.OptionalInt;
import java.util.function.Function;

/**
 * One system call, which a user makes in any tree.
 *
 * @param slot that of the file whose content it changes, if it does
 * @param call returns the outcome in words
 */
record Operation(String words, int user, int group, OptionalInt slot, Function<MountedTree, String> call) {
    String runIn(MountedTree tree) {
        LINUX.setfsgid(group);
        LINUX.setfsuid(user);
        try {
            return call.apply(tree);
        } finally {
            LINUX.setfsuid(0);
            LINUX.setfsgid(0);
        }
    }

    @Override
    public String toString() {
        return words.replaceAll("x{4,}", "x...") + " as " + user + ":" + group;
    }
}
