package org.cryptview.it.ext4;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.cryptview.it.ext4.LibSyscalls.AT_FDCWD;
import static org.cryptview.it.ext4.LibSyscalls.LINUX;
import static org.cryptview.it.ext4.LibSyscalls.outcome;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import jnr.constants.platform.OpenFlags;

/**
 * Random operations on a few names, so that they often meet. One folder grows large, with long names. Every second byte
 * that is written is the file's group, so another file's data shows.
 */
final class Workload {
    private static final int NOBODY = 65_534;
    private static final int READ_WRITE = 2;
    private static final int CREATE = 0x40;
    private static final int EXCLUSIVE = 0x80;
    private static final int TRUNCATE = 0x200;
    private static final int APPEND = 0x400;
    private static final int NO_BLOCKING = 0x800;
    private static final int NO_FOLLOW = OpenFlags.O_NOFOLLOW.intValue();
    private static final int UNNAMED = 0x40_0000 | OpenFlags.O_DIRECTORY.intValue();
    private static final int MADV_POPULATE_WRITE = 23;
    private static final List<String> FOLDERS = List.of("", "", "/a", "/b", "/a/a", "/a/b", "/b/a");

    private final SplittableRandom random;
    private final Set<Extra> extras;
    private final Deque<Operation> planned = new ArrayDeque<>();

    /** Operations that not every test can take. */
    enum Extra {
        /** With these, {@link #isOwnData} cannot tell. */
        GROUP_CHANGES,
        /** Never in the process that serves the files: munmap waits for the server, and holds a lock that the server needs. */
        MAPPED_WRITES
    }

    Workload(long seed, Extra... extras) {
        this.random = new SplittableRandom(seed);
        this.extras = Set.of(extras);
    }

    /** Takes bytes from an even position. */
    static boolean isOwnData(byte[] bytes, int length, int group) {
        for (int i = 0; i < length; i += 2) {
            if (bytes[i] != 0 && bytes[i] != (byte) group) {
                return false;
            }
        }
        return true;
    }

    Operation next() {
        if (!planned.isEmpty()) {
            return planned.remove();
        }
        int slot = random.nextInt(MountedTree.SLOTS);
        int dice = random.nextInt(100);
        return dice < 36 ? onContent(slot) : dice < 54 ? open(slot) : dice < 84 ? onNames(slot) : onStatus();
    }

    private Operation open(int slot) {
        boolean unnamed = random.nextInt(20) == 0;
        String name = unnamed ? pick(FOLDERS) : name();
        int flags = READ_WRITE
                | (unnamed
                        ? UNNAMED
                        : NO_FOLLOW
                                | NO_BLOCKING
                                | pick(List.of(
                                        0,
                                        CREATE,
                                        CREATE,
                                        CREATE,
                                        CREATE | EXCLUSIVE,
                                        CREATE | TRUNCATE,
                                        CREATE | APPEND)));
        int mode = mode();
        return operation(
                "open %d %s %x %o".formatted(slot, name, flags, mode), tree -> tree.open(slot, name, flags, mode));
    }

    private Operation onContent(int slot) {
        long at = position();
        int length = 1 + random.nextInt(pick(List.of(100, 5000, 5000, 100_000)));
        int dice = random.nextInt(100);
        if (dice == 0) {
            // Every second block, which makes more extents than a node holds.
            for (int i = random.nextInt(400); i > 0; i--) {
                planned.add(write(slot, at + 8192L * random.nextInt(1000), 900));
            }
        }
        if (dice < 45) {
            return write(slot, at, length);
        }
        int mode = pick(List.of(0, 1, 3, 3, 0x10, 0x11));
        return switch (dice / 5) {
            case 9, 10 -> changing("truncate to " + at, slot, file -> outcome(LINUX.ftruncate(file, at)));
            case 11, 12, 13, 14 ->
                changing(
                        "fallocate %x %d+%d".formatted(mode, at, 3 * length),
                        slot,
                        file -> allocate(file, mode, at, 3L * length));
            case 15 ->
                extras.contains(Extra.MAPPED_WRITES)
                        ? writeMapped(slot, at % 200_000 & -4096, length + 4095 & -4096)
                        : write(slot, at, length);
            case 16 ->
                operation(
                        "fstat " + slot,
                        tree -> tree.file(slot) < 0
                                ? ""
                                : Statx.of(tree.file(slot)).toString());
            default ->
                operation("read %d %d+%d".formatted(slot, at, length), tree -> {
                    byte[] bytes = new byte[length];
                    return outcome(LINUX.pread(tree.file(slot), bytes, length, at)) + " " + Arrays.hashCode(bytes);
                });
        };
    }

    /** Whether a call that fails has changed the file's time depends on the version of Linux. */
    private static String allocate(int file, int mode, long at, long length) {
        String outcome = outcome(LINUX.fallocate(file, mode, at, length));
        if (outcome.startsWith("E")) {
            LINUX.setfsuid(0);
            LINUX.futimens(file, new long[] {0, 0, 1, 0});
        }
        return outcome;
    }

    private Operation write(int slot, long at, int length) {
        long seed = random.nextLong();
        return changing("write " + at + "+" + length, slot, file -> {
            byte[] bytes = data(seed, length, at, file);
            long written = LINUX.pwrite(file, bytes, length, at);
            return written >= 0 && written < length ? "ENOSPC" : outcome(written);
        });
    }

    /**
     * What is written first has its blocks. But a kernel with large folios also wants room for the holes around it, and a store
     * that finds none raises SIGBUS. So the pages are faulted in beforehand, which fails with EFAULT instead.
     */
    private Operation writeMapped(int slot, long at, int length) {
        long seed = random.nextLong();
        return changing("write through a mapping " + at + "+" + length, slot, file -> {
            long written = LINUX.pwrite(file, data(seed, length, at, file), length, at);
            if (written < length || isAppending(file)) {
                return written >= 0 && written < length ? "ENOSPC" : outcome(written);
            }
            long address = LINUX.mmap(0, length, 3, 1, file, at);
            if (outcome(LINUX.madvise(address, length, MADV_POPULATE_WRITE)).equals("EFAULT")) {
                LINUX.munmap(address, length);
                return "EFAULT";
            }
            MemoryIO.getInstance().putByteArray(address, data(~seed, length, at, file), 0, length);
            return outcome(LINUX.munmap(address, length));
        });
    }

    private Operation onNames(int slot) {
        String name = name();
        String other = name();
        String folder = random.nextInt(8) == 0 ? "/large" : pick(FOLDERS.subList(2, FOLDERS.size()));
        String otherFolder = random.nextBoolean() ? other : pick(FOLDERS.subList(2, FOLDERS.size()));
        int mode = mode();
        int flags = pick(List.of(0, 0, 0, 1, 2));
        String target = "z".repeat(pick(List.of(1, 59, 60, 200))) + "/z".repeat(pick(List.of(0, 0, 411, 1900)));
        long device = pick(List.of(0xf001L, 0x1234_5678L));
        return switch (random.nextInt(16)) {
            case 0, 1 ->
                operation("mkdir " + folder, tree -> outcome(LINUX.mkdir(tree.path(folder), mode | 0b111_111_111)));
            case 2 -> operation("rmdir " + otherFolder, tree -> outcome(LINUX.rmdir(tree.path(otherFolder))));
            case 3, 4, 5, 6 -> operation("unlink " + name, tree -> outcome(LINUX.unlink(tree.path(name))));
            case 7, 8, 9 -> rename(name, other, flags);
            case 10 -> folder.equals("/large") ? rename(otherFolder, name, flags) : rename(folder, otherFolder, flags);
            case 11, 12 ->
                operation(
                        "link " + name + " " + other,
                        tree -> outcome(LINUX.linkat(AT_FDCWD, tree.path(name), AT_FDCWD, tree.path(other), 0)));
            case 13 ->
                operation(
                        "link " + slot + " " + name,
                        tree -> outcome(LINUX.linkat(
                                AT_FDCWD, "/proc/self/fd/" + tree.file(slot), AT_FDCWD, tree.path(name), 0x400)));
            case 14 ->
                operation(
                        "symlink " + name + " " + target.length(),
                        tree -> outcome(LINUX.symlink(target, tree.path(name))));
            default ->
                operation(
                        "mknod " + name,
                        tree -> outcome(LINUX.mknod(tree.path(name), (flags == 0 ? 0x2000 : 0xc000) | mode, device)));
        };
    }

    private Operation rename(String name, String other, int flags) {
        return operation(
                "rename " + name + " " + other + " " + flags,
                tree -> outcome(LINUX.renameat2(AT_FDCWD, tree.path(name), AT_FDCWD, tree.path(other), flags)));
    }

    private Operation onStatus() {
        String name = random.nextInt(5) == 0 ? pick(FOLDERS) : name();
        int mode = mode();
        int group = extras.contains(Extra.GROUP_CHANGES) && random.nextBoolean() ? group() : -1;
        // FUSE is not told of a chown that names nobody, with which Linux clears the set-ID bits.
        int user = pick(List.of(group < 0 ? 0 : -1, 0, NOBODY, 100_000));
        // e2fsck questions the years from 2310 to 2378, whoever has written them.
        long seconds = random.nextInt(9) > 0
                ? random.nextLong(-3_000_000_000L, 10_000_000_000L)
                : random.nextLong(13_000_000_000L, 16_000_000_000L);
        long[] times = {0, 0, seconds, random.nextInt(1_000_000_000)};
        String attribute = pick(List.of("user.a", "user.longer", "user.b", "trusted.c", "security.d", "other.e"));
        byte[] value = data(random.nextLong(), pick(List.of(0, 7, 60, 120, 5000)), 0, -1);
        int flags = pick(List.of(0, 0, 1, 2));
        String acl = random.nextBoolean() ? "system.posix_acl_access" : "system.posix_acl_default";
        byte[] entries = acl(mode | 0b111_000_111, random.nextBoolean());
        return switch (random.nextInt(12)) {
            case 0, 1 ->
                operation(
                        "chmod " + name + " " + Integer.toOctalString(mode),
                        tree -> outcome(LINUX.chmod(tree.path(name), mode)));
            case 2 ->
                operation(
                        "chown " + name + " " + user + ":" + group,
                        tree -> outcome(LINUX.lchown(tree.path(name), user, group)));
            case 3 ->
                operation(
                        "utimens " + name + " " + times[2],
                        tree -> outcome(LINUX.utimensat(AT_FDCWD, tree.path(name), times, 0x100)));
            case 4, 5, 6 ->
                operation(
                        "setxattr " + name + " " + attribute + " " + value.length + " " + flags,
                        tree -> outcome(LINUX.lsetxattr(tree.path(name), attribute, value, value.length, flags)));
            case 7 ->
                operation(
                        "getxattr " + name + " " + attribute,
                        tree -> outcome(LINUX.lgetxattr(tree.path(name), attribute, new byte[60], 30L * flags)));
            case 8 ->
                operation(
                        "removexattr " + name + " " + attribute,
                        tree -> outcome(LINUX.lremovexattr(tree.path(name), attribute)));
            case 9 ->
                operation(
                        "set " + name + " " + acl,
                        tree -> outcome(LINUX.lsetxattr(tree.path(name), acl, entries, entries.length, 0)));
            case 10 ->
                operation("remove " + name + " " + acl, tree -> outcome(LINUX.lremovexattr(tree.path(name), acl)));
            default -> operation("umask " + flags, tree -> outcome(Math.min(0, LINUX.umask(flags * 0b001_001))));
        };
    }

    private static byte[] acl(int mode, boolean extended) {
        ByteBuffer acl =
                ByteBuffer.allocate(extended ? 44 : 28).order(LITTLE_ENDIAN).putInt(2);
        for (int tag : extended ? List.of(1, 2, 4, 0x10, 0x20) : List.of(1, 4, 0x20)) {
            int shift = tag == 1 ? 6 : tag == 0x20 ? 0 : 3;
            acl.putChar((char) tag).putChar((char) (mode >> shift & 7)).putInt(tag == 2 ? NOBODY : -1);
        }
        return acl.array();
    }

    private static byte[] data(long seed, int length, long at, int file) {
        byte[] bytes = new byte[length];
        new SplittableRandom(seed).nextBytes(bytes);
        if (file >= 0) {
            Statx status = Statx.of(file);
            for (int i = (int) ((isAppending(file) ? status.size() : at) % 2); i < length; i += 2) {
                bytes[i] = (byte) status.group();
            }
        }
        return bytes;
    }

    private static boolean isAppending(int file) {
        return (LINUX.fcntl(file, 3) & APPEND) != 0;
    }

    /** Mostly near the start; sometimes where ext3 needs double and triple indirect blocks. */
    private long position() {
        long base = random.nextInt(12) > 0 ? 0 : pick(List.of(4_200_000L, 67_300_000L, 4_299_100_000L));
        long position = base + random.nextInt(pick(List.of(3000, 60_000, 400_000)));
        return random.nextBoolean() ? position : position & -1024;
    }

    /** Mostly open to all, or the ordinary user could do little. */
    private int mode() {
        return random.nextInt(0x1000) & (random.nextInt(4) == 0 ? -1 : 0x1ff)
                | (random.nextInt(4) == 0 ? 0 : 0b111_111_111);
    }

    private String name() {
        if (random.nextInt(3) > 0) {
            return pick(FOLDERS) + "/" + pick(List.of("f", "g", "h", "å"));
        }
        int number = random.nextInt(2500);
        return "/large/"
                + (number + "x".repeat(256))
                        .substring(0, Math.min(256, 4 + number % 253 * (1 + number % 3)) - number % 50 / 2 % 4);
    }

    private int group() {
        return 1 + random.nextInt(200);
    }

    private Operation changing(String words, int slot, IntFunction<String> call) {
        return new Operation(words + " in " + slot, user(), group(), OptionalInt.of(slot), tree -> {
            int file = tree.file(slot);
            String outcome = call.apply(file);
            return file < 0 || outcome.startsWith("E") ? outcome : outcome + ", and then " + Statx.of(file);
        });
    }

    private Operation operation(String words, Function<MountedTree, String> call) {
        return new Operation(words, user(), group(), OptionalInt.empty(), call);
    }

    private int user() {
        return random.nextInt(3) == 0 ? NOBODY : 0;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
