package org.cryptview.fstools.ext4;

/** What e2fsck's status means, and how a user repairs with it. */
final class E2fsck {
    /** Its status when it has changed something, and all is well now. */
    static final int CORRECTED = 1;

    /** Repairing a copy is safe in every state. Our own replay comes first, since e2fsck's can drop extended attributes. */
    static final String HOW_TO_REPAIR =
            "to repair it, copy the container, once it is closed, to a disk with room for all of it;"
                    + " take the copy, and open and close it once, which replays its journal;"
                    + " then show its volume.img with 'cryptview mount', and run 'e2fsck -f' on that";

    /** The same as a command, for one that has just been replayed. AS_OPENED stands for the user's own arguments. */
    static final String COMMAND_TO_REPAIR =
            "copy the container, and see that its disk has room to spare; then to repair it, run: cryptview mount AS_OPENED volume"
                    + " && { e2fsck -fy volume/volume.img; cryptview unmount volume; }";

    /** The bits of its status for errors that it has left, and for a failure of its own; a signal sets one of the latter too. */
    private static final int UNCORRECTED = 4;

    private static final int COULD_NOT_CHECK = 0xf8;

    private E2fsck() {}

    static boolean hasFoundDamage(int status) {
        return (status & UNCORRECTED) != 0 && (status & COULD_NOT_CHECK) == 0;
    }
}
