package org.cryptview.os.posix;

/**
 * The numbers that C headers give differently on each system.
 *
 * @param setLock F_OFD_SETLK: such a lock belongs to one open file, so closing another descriptor does not drop it
 * @param typeAt the offset of l_type in struct flock
 * @param startAt that of l_start, which l_len follows
 */
public record LibCConstants(
        int closeOnExec,
        int getLock,
        int setLock,
        int readLock,
        int writeLock,
        int typeAt,
        int startAt,
        int seekData,
        int seekHole,
        int wouldBlock) {}
