package org.cryptview.it;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a command did to one file, as {@code strace -xx} logged it, and what a crash could have left of that. */
final class WriteTrace {
    private static final int SECTOR = 512;
    private static final Pattern CALL =
            Pattern.compile("\\d+ +(?:pwrite64\\(\\d+, \"(?<bytes>[^\"]*)\", \\d+, (?<at>\\d+)"
                    + "|ftruncate\\(\\d+, (?<length>\\d+)|f(?:data)?sync\\()");

    private final List<Call> calls = new ArrayList<>();

    private sealed interface Call {}

    private record Write(int position, String hex) implements Call {}

    private record Truncation(int length) implements Call {}

    private record Sync() implements Call {}

    @FunctionalInterface
    interface StateCheck {
        void check(String description, byte[] file) throws IOException;
    }

    WriteTrace(Path log) throws IOException {
        for (String line : Files.readAllLines(log)) {
            Matcher call = CALL.matcher(line);
            if (call.lookingAt()) {
                calls.add(parsed(call));
            } else if (!line.contains(" resumed>")) {
                throw new IOException("a call that cannot be played back: " + line);
            }
        }
    }

    private static Call parsed(Matcher call) {
        if (call.group("bytes") != null) {
            return new Write(
                    Integer.parseInt(call.group("at")), call.group("bytes").replace("\\x", ""));
        }
        return call.group("length") != null ? new Truncation(Integer.parseInt(call.group("length"))) : new Sync();
    }

    /** Stops after each write and truncation, and loses what was not synced in several ways. Returns the final file. */
    byte[] forEachCrash(byte[] start, StateCheck check) throws IOException {
        Random random = new Random(1);
        byte[] synced = start;
        byte[] cached = start;
        int firstUnsynced = 0;
        for (int last = 0; last < calls.size(); last++) {
            if (calls.get(last) instanceof Sync) {
                synced = cached;
                firstUnsynced = last + 1;
                continue;
            }
            List<Call> unsynced = calls.subList(firstUnsynced, last + 1);
            List<Call> latest = calls.subList(last, last + 1);
            String when = "after call " + (last + 1) + " of " + calls.size() + ", with ";
            check.check(when + "that one torn", played(cached, latest, sector -> sector % 2 == 0));
            cached = played(cached, latest, sector -> true);
            check.check(when + "nothing lost", cached);
            check.check(when + "all unsynced calls lost", synced);
            check.check(when + "all unsynced calls lost but that one", played(synced, latest, sector -> true));
            check.check(when + "the length kept but no data", played(synced, unsynced, sector -> false));
            check.check(when + "random sectors lost", played(synced, unsynced, sector -> random.nextBoolean()));
        }
        if (firstUnsynced != calls.size()) {
            throw new IOException("the command ended without a sync");
        }
        return cached;
    }

    /** A write lengthens the file even if none of its sectors, which are counted from 0, is kept. */
    private static byte[] played(byte[] before, List<Call> calls, IntPredicate keepsSector) {
        byte[] file = before.clone();
        for (Call call : calls) {
            if (call instanceof Truncation truncation) {
                file = Arrays.copyOf(file, truncation.length());
            } else if (call instanceof Write write) {
                byte[] bytes = HexFormat.of().parseHex(write.hex());
                int end = write.position() + bytes.length;
                file = end > file.length ? Arrays.copyOf(file, end) : file;
                for (int at = 0; at < bytes.length; at += SECTOR) {
                    if (keepsSector.test(at / SECTOR)) {
                        System.arraycopy(bytes, at, file, write.position() + at, Math.min(SECTOR, bytes.length - at));
                    }
                }
            }
        }
        return file;
    }
}
