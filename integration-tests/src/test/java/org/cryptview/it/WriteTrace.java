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

    private static final Pattern CALL =
            Pattern.compile("\\d+ +(?:p?write(?:64)?\\(\\d+, \"(?<bytes>[^\"]*)\", \\d+(?:, (?<at>\\d+))?"
                    + "|lseek\\(.*= (?<cursor>\\d+)"
                    + "|ftruncate\\(\\d+, (?<length>\\d+)|f(?:data)?sync\\()");

    private final List<Call> calls = new ArrayList<>();

    /** What strace prints for a thread that the exit of its process takes away before the call is known. */
    private static final String ENDED_WITH_PROCESS = " ???( <";

    /** The bytes that the disk writes whole. */
    private final int sector;

    private int cursor;

    private sealed interface Call {}

    private record Write(int position, byte[] bytes) implements Call {}

    private record Truncation(int length) implements Call {}

    private record Sync() implements Call {}

    @FunctionalInterface
    interface StateCheck {
        void check(String description, byte[] file) throws IOException;
    }

    WriteTrace(Path log) throws IOException {
        this(log, 512);
    }

    WriteTrace(Path log, int sector) throws IOException {
        this.sector = sector;
        for (String line : Files.readAllLines(log)) {
            Matcher call = CALL.matcher(line);
            if (call.lookingAt() && call.group("cursor") != null) {
                cursor = Integer.parseInt(call.group("cursor"));
            } else if (call.lookingAt()) {
                calls.add(parsed(call));
            } else if (!line.contains(" resumed>") && !line.contains(ENDED_WITH_PROCESS)) {
                throw new IOException("a call that cannot be played back: " + line);
            }
        }
    }

    private Call parsed(Matcher call) {
        if (call.group("bytes") != null) {
            byte[] bytes = HexFormat.of().withPrefix("\\x").parseHex(call.group("bytes"));
            if (call.group("at") != null) {
                return new Write(Integer.parseInt(call.group("at")), bytes);
            }
            cursor += bytes.length;
            return new Write(cursor - bytes.length, bytes);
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
            check.check(when + "that one torn", played(cached, latest, number -> number % 2 == 0));
            cached = played(cached, latest, number -> true);
            check.check(when + "nothing lost", cached);
            check.check(when + "all unsynced calls lost", synced);
            check.check(when + "all unsynced calls lost but that one", played(synced, latest, number -> true));
            check.check(
                    when + "the first unsynced call lost",
                    played(synced, unsynced.subList(1, unsynced.size()), number -> true));
            check.check(when + "the length kept but no data", played(synced, unsynced, number -> false));
            check.check(when + "random sectors lost", played(synced, unsynced, number -> random.nextBoolean()));
        }
        if (firstUnsynced != calls.size()) {
            throw new IOException("the command ended without a sync");
        }
        return cached;
    }

    /** A write lengthens the file even if none of its sectors, which are counted from 0, is kept. */
    private byte[] played(byte[] before, List<Call> calls, IntPredicate keepsSector) {
        byte[] file = before.clone();
        for (Call call : calls) {
            if (call instanceof Truncation truncation) {
                file = Arrays.copyOf(file, truncation.length());
            } else if (call instanceof Write write) {
                byte[] bytes = write.bytes();
                int end = write.position() + bytes.length;
                file = end > file.length ? Arrays.copyOf(file, end) : file;
                for (int at = 0; at < bytes.length; at += sector) {
                    if (keepsSector.test(at / sector)) {
                        System.arraycopy(bytes, at, file, write.position() + at, Math.min(sector, bytes.length - at));
                    }
                }
            }
        }
        return file;
    }
}
