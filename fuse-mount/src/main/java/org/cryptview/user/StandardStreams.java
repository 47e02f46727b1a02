package org.cryptview.user;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The standard streams. Results go to the output, and all else to the error stream; both get only printable text. */
public final class StandardStreams {
    private StandardStreams() {}

    public static boolean inputIsTerminal() {
        return isTerminal("0");
    }

    public static boolean outputIsTerminal() {
        return isTerminal("1");
    }

    public static boolean errorIsTerminal() {
        return isTerminal("2");
    }

    private static boolean isTerminal(String descriptor) {
        return System.getProperty("cryptview.terminals", "").contains(descriptor);
    }

    /** Standard input without a buffer, which would keep secrets and take bytes meant for the next reader. */
    public static FileInputStream input() {
        return new FileInputStream(FileDescriptor.in);
    }

    /** Whether a name is "-", or leads to standard input as /dev/stdin does. */
    public static boolean isInput(Path path) {
        try {
            return path.toString().equals("-") || Files.isSameFile(path, Path.of("/dev/stdin"));
        } catch (IOException missing) {
            return false;
        }
    }

    public static FileOutputStream output() {
        return new FileOutputStream(FileDescriptor.out);
    }

    public static void result(String line) throws IOException {
        output().write((PrintableText.of(line) + "\n").getBytes(UTF_8));
    }

    public static void result(TextTable table) throws IOException {
        for (String line : table.lines()) {
            result(line);
        }
    }

    /** Prints maps, lists, texts, numbers and booleans as JSON. */
    public static void json(Object value) throws IOException {
        Gson gson = new GsonBuilder()
                .setPrettyPrinting()
                .disableHtmlEscaping()
                .serializeNulls()
                .create();
        for (String line : gson.toJson(value).lines().toList()) {
            result(line);
        }
    }

    public static void say(String line) {
        System.err.writeBytes((PrintableText.of(line) + "\n").getBytes(UTF_8));
    }

    public static void report(Failure failure) {
        say("cryptview: " + failure.getMessage());
        failure.hint().ifPresent(hint -> say("hint: " + hint));
    }
}
