package org.cryptview.fs.fatcore;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.cryptview.fs.FileSystemTypes;
import org.cryptview.fs.WritableType;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;

/**
 * Stops a workload after each of its writes: once with all that was written, as after a kill, and once with each unsynced sector
 * there or not at random, as after a power cut.
 */
public final class FatPowerCuts {
    private final byte[] start;

    /** A write, or with no bytes a sync. */
    private record Event(int position, byte[] bytes, List<CrashWorkload.Promise> promises) {}

    private final List<Event> events = new ArrayList<>();
    private volatile List<CrashWorkload.Promise> promises = List.of();

    /** Judges a crashed image, and the same after our next open. */
    interface Judge {
        void judge(int number, byte[] crashed, Map<String, byte[]> found, byte[] mended) throws IOException;
    }

    /** The image is an empty file system. */
    FatPowerCuts(byte[] image, long seed, int operations) throws IOException {
        this.start = image.clone();
        Storage recorded = new ForwardingStorage(new MemoryStorage(image)) {
            @Override
            public synchronized void write(long position, ByteBuffer source) throws IOException {
                byte[] bytes = new byte[source.remaining()];
                source.duplicate().get(bytes);
                events.add(new Event((int) position, bytes, promises));
                super.write(position, source);
            }

            @Override
            public synchronized void sync() {
                events.add(new Event(0, new byte[0], promises));
            }
        };
        try (Vfs files = open(recorded)) {
            CrashWorkload workload = new CrashWorkload(files, seed);
            for (int step = 0; step < operations; step++) {
                workload.step(now -> promises = now);
            }
        }
        require(new StrictCheck(image).untidy, "after closing");
    }

    /**
     * Takes an image, a seed, a count of operations, and a number. For one crash in so many it writes the image N.crashed, the files that another driver
     * must find in that as N.files, and the image N.mended.
     */
    public static void main(String[] arguments) throws IOException {
        byte[] image = Files.readAllBytes(Path.of(arguments[0]));
        int every = Integer.parseInt(arguments[3]);
        int crashes = new FatPowerCuts(image, Long.parseLong(arguments[1]), Integer.parseInt(arguments[2]))
                .check((number, crashed, found, mended) -> {
                    if (number % every == 0) {
                        Files.write(Path.of(number + ".crashed"), crashed);
                        Files.write(Path.of(number + ".mended"), mended);
                        Files.write(
                                Path.of(number + ".files"),
                                found.entrySet().stream()
                                        .map(file -> file.getKey() + " " + md5(file.getValue()))
                                        .toList());
                    }
                });
        System.out.println(crashes);
    }

    static Vfs open(Storage volume) throws IOException {
        WritableType type = (WritableType) FileSystemTypes.in(volume).orElseThrow();
        return new Vfs(type.openToWrite(volume, OpenOptions.AS_ROOT, warning -> {}));
    }

    /** Returns how many crashes there were. */
    int check(Judge judge) throws IOException {
        Random random = new Random(events.size());
        byte[] synced = start.clone();
        byte[] written = start.clone();
        int crashes = 0;
        for (int i = 0, firstUnsynced = 0; i < events.size(); i++) {
            Event event = events.get(i);
            if (event.bytes().length == 0) {
                synced = written.clone();
                firstUnsynced = i + 1;
                continue;
            }
            System.arraycopy(event.bytes(), 0, written, event.position(), event.bytes().length);
            checkOne(crashes++, written, event.promises(), judge);
            byte[] cut = synced.clone();
            events.subList(firstUnsynced, i + 1).forEach(unsynced -> applySomeSectors(unsynced, cut, random));
            checkOne(crashes++, cut, event.promises(), judge);
        }
        return crashes;
    }

    private static void applySomeSectors(Event write, byte[] image, Random random) {
        for (int at = 0, length; at < write.bytes().length; at += length) {
            length = Math.min(write.bytes().length - at, 512 - (write.position() + at) % 512);
            if (random.nextBoolean()) {
                System.arraycopy(write.bytes(), at, image, write.position() + at, length);
            }
        }
    }

    private static void checkOne(int number, byte[] crashed, List<CrashWorkload.Promise> promises, Judge judge)
            throws IOException {
        Map<String, byte[]> found = checkFiles(crashed, promises, "in crash " + number).files;
        byte[] mended = crashed.clone();
        open(new MemoryStorage(mended)).close();
        require(checkFiles(mended, promises, "after crash " + number).untidy, "after crash " + number);
        judge.judge(number, crashed, found, mended);
    }

    private static StrictCheck checkFiles(byte[] image, List<CrashWorkload.Promise> promises, String when) {
        StrictCheck check = new StrictCheck(image);
        require(check.harmful, when);
        require(
                check.files.keySet().stream()
                        .filter(path -> !CrashWorkload.hasOneTag(check.files.get(path)))
                        .toList(),
                "old data shows " + when);
        require(
                promises.stream()
                        .filter(promise -> !promise.isKeptBy(check.files))
                        .map(CrashWorkload.Promise::paths)
                        .toList(),
                "a synced file is lost " + when);
        return check;
    }

    private static void require(List<?> findings, String when) {
        if (!findings.isEmpty()) {
            throw new AssertionError(when + ": " + findings);
        }
    }

    private static String md5(byte[] bytes) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
