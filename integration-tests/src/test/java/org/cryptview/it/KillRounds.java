package org.cryptview.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.stream.Collectors.joining;

import com.sun.nio.file.ExtendedOpenOption;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Kills the daemon under a writer, again and again. Each write has a serial number, and fills every sector of its
 * range with that number and the sector's own, so that any sector tells which write it is from and whether it is whole.
 */
final class KillRounds {
    private static final int SECTOR = 512;
    private static final int SECTORS = 16384;

    /** Through a loop device, so many direct writes are in flight, each writer in a share of its own. */
    private static final int DEPTH = 32;

    private final String launcher;
    private final Path folder;
    private final boolean qcow2;
    private final boolean loop;
    private final String options;
    private final Random random = new Random(1);

    /** For each sector, the last write that an fsync has covered, and the last that was begun. */
    private final int[] synced = new int[SECTORS];

    private final int[] begun = new int[SECTORS];
    private final AtomicInteger serial = new AtomicInteger();
    private final AtomicInteger syncs = new AtomicInteger();

    /** The time of the kill counts from it, so that every round has something to lose. */
    private CompletableFuture<Void> firstSync = new CompletableFuture<>();

    private KillRounds(String launcher, Path folder, String way, String options) {
        this.launcher = launcher;
        this.folder = folder;
        this.qcow2 = way.equals("qcow2");
        this.loop = way.equals("loop");
        this.options = options;
    }

    /** A test's script that runs this in the test's folder, with the arguments that follow those two. */
    static String script(String arguments) {
        return "'%s/bin/java' -XX:TieredStopAtLevel=1 -cp \"$RESOURCES\" %s \"$RESOURCES/warm-cryptview\" \"$PWD\" %s"
                .formatted(System.getProperty("java.home"), KillRounds.class.getName(), arguments);
    }

    /** Takes the launcher, a folder, the number of rounds, the way (raw, qcow2 or loop), and more options for the container. */
    public static void main(String[] arguments) throws Exception {
        int rounds = Integer.parseInt(arguments[2]);
        String way = arguments.length > 3 ? arguments[3] : "raw";
        String options = Stream.of(arguments).skip(4).map(word -> " " + word).collect(joining());
        int syncs = new KillRounds(arguments[0], Path.of(arguments[1]), way, options).run(rounds);
        System.out.println(rounds + " kills, " + syncs + " fsyncs: every synced byte was there, every sector whole");
    }

    /** Returns the number of fsyncs that succeeded. */
    private int run(int rounds) throws Exception {
        Files.writeString(folder.resolve("key"), "correct horse");
        Files.write(folder.resolve("first"), content(0, SECTORS, 0).array());
        cryptview("encrypt first c -d key --sector-size 512 --pbkdf pbkdf2 --pbkdf-force-iterations 1000" + options);
        if (qcow2) {
            Files.move(folder.resolve("c"), folder.resolve("base"));
            execute("qemu-img", "create -f qcow2 -o cluster_size=4096 -F raw -b base c");
        }
        Path file = folder.resolve("m/volume.img");
        for (int round = 0; round <= rounds; round++) {
            String said = cryptview("mount c m -d key --log-file log" + (loop ? " --loop" : ""));
            verify(ByteBuffer.wrap(Files.readAllBytes(file)));
            if (round < rounds) {
                writeUntilKilled(file, loop ? Path.of(said.strip().replaceFirst("(?s).*\n", "")) : file);
                if (options.contains("--integrity")) {
                    cryptview("verify c -d key");
                }
                if (qcow2) {
                    execute("qemu-img", "check c");
                    // That empties the image, so that the next round's writes change its tables too.
                    execute("qemu-img", "commit c");
                }
            }
        }
        cryptview("unmount m");
        return syncs.get();
    }

    private void writeUntilKilled(Path file, Path target) throws IOException, InterruptedException {
        String note = Files.readSymbolicLink(file.resolveSibling(".cryptview")).toString();
        ProcessHandle daemon = ProcessHandle.of(Long.parseLong(note.replaceFirst("pid=([0-9]+).*", "$1")))
                .orElseThrow();
        List<ProcessHandle> servers = daemon.descendants().toList();
        AtomicBoolean killed = new AtomicBoolean();
        firstSync = new CompletableFuture<>();
        CompletableFuture<Void> kill = firstSync.thenRunAsync(
                () -> {
                    killed.set(true);
                    daemon.destroyForcibly();
                },
                CompletableFuture.delayedExecutor(random.nextInt(400), TimeUnit.MILLISECONDS));
        int writers = loop ? DEPTH : 1;
        IntStream.range(0, writers)
                .mapToObj(index -> {
                    Random own = new Random(random.nextLong());
                    return CompletableFuture.runAsync(
                            () -> write(target, index * (SECTORS / writers), SECTORS / writers, own, killed),
                            task -> new Thread(task).start());
                })
                .toList()
                .forEach(CompletableFuture::join);
        kill.join();
        for (ProcessHandle server : servers) {
            awaitEnd(server);
        }
    }

    /** An orphan that nobody collects is still alive to Java, but no longer has a program. */
    private static void awaitEnd(ProcessHandle process) throws InterruptedException {
        for (int tries = 0; process.info().command().isPresent(); tries++) {
            if (tries == 3000) {
                throw new AssertionError(process.info() + " has outlived the daemon");
            }
            Thread.sleep(10);
        }
    }

    private void write(Path target, int start, int share, Random own, AtomicBoolean killed) {
        ByteBuffer bytes = ByteBuffer.allocateDirect(share * SECTOR + 4096).alignedSlice(4096);
        try (FileChannel channel =
                FileChannel.open(target, loop ? Set.<OpenOption>of(WRITE, ExtendedOpenOption.DIRECT) : Set.of(WRITE))) {
            // Java takes the block size of /dev for that of the device.
            int unit = loop ? 8 : 1;
            while (true) {
                int count = unit * (1 + own.nextInt(own.nextBoolean() ? 8 : Math.min(2500, share / 2) / unit));
                int first = start + unit * own.nextInt((share - count) / unit);
                int number = serial.incrementAndGet();
                Arrays.fill(begun, first, first + count, number);
                bytes.clear().put(content(first, count, number)).flip();
                while (bytes.hasRemaining()) {
                    channel.write(bytes, (long) first * SECTOR + bytes.position());
                }
                if (own.nextInt(16) == 0) {
                    channel.force(false);
                    System.arraycopy(begun, start, synced, start, share);
                    syncs.incrementAndGet();
                    firstSync.complete(null);
                }
            }
        } catch (IOException e) {
            if (!killed.get()) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private void verify(ByteBuffer volume) {
        for (int sector = 0; sector < SECTORS; sector++) {
            int found = volume.getInt(sector * SECTOR);
            if (!volume.slice(sector * SECTOR, SECTOR).equals(content(sector, 1, found))) {
                throw new AssertionError("sector " + sector + " is torn");
            }
            if (found < synced[sector] || found > begun[sector]) {
                throw new AssertionError("sector " + sector + " is from write " + found + ", not " + synced[sector]);
            }
            synced[sector] = found;
            begun[sector] = found;
        }
    }

    private static ByteBuffer content(int first, int count, int serial) {
        ByteBuffer bytes = ByteBuffer.allocate(count * SECTOR);
        while (bytes.hasRemaining()) {
            bytes.putInt(serial).putInt(first + bytes.position() / SECTOR);
        }
        return bytes.flip();
    }

    private String cryptview(String arguments) throws IOException, InterruptedException {
        return execute(launcher, arguments);
    }

    private String execute(String program, String arguments) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(Stream.concat(Stream.of(program), Stream.of(arguments.split(" ")))
                        .toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String said = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new AssertionError(arguments + ": " + said);
        }
        return said;
    }
}
