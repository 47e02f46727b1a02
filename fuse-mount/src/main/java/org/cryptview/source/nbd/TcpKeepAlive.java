package org.cryptview.source.nbd;

import java.util.List;
import org.cryptview.error.UnsupportedException;
import org.cryptview.os.posix.Posix;

/** Has TCP give up on a silent machine after a minute. Else a request whose answer never comes would wait for ever. */
final class TcpKeepAlive {
    private static final int TCP = 6;

    /** Turn it on; probe after 30 seconds, then every 10, three times; and wait no longer for data to be taken. */
    private static final List<Option> LINUX = List.of(
            new Option(1, 9, 1),
            new Option(TCP, 4, 30),
            new Option(TCP, 5, 10),
            new Option(TCP, 6, 3),
            new Option(TCP, 18, 60_000));

    private static final List<Option> MAC = List.of(
            new Option(0xffff, 8, 1),
            new Option(TCP, 0x10, 30),
            new Option(TCP, 0x101, 10),
            new Option(TCP, 0x102, 3),
            new Option(TCP, 0x80, 60));

    private record Option(int level, int name, int value) {}

    private TcpKeepAlive() {}

    /** A socket that is not TCP refuses these, and needs none. */
    static void turnOn(int socket) throws UnsupportedException {
        for (Option option : Posix.IS_MAC ? MAC : LINUX) {
            Posix.libc().setsockopt(socket, option.level(), option.name(), new int[] {option.value()}, Integer.BYTES);
        }
    }
}
