package org.cryptview.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.OptionalLong;
import org.cryptview.crypto.Secret;
import org.cryptview.os.process.Programs;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.PrintableText;
import org.cryptview.user.ProgressMeter;
import org.cryptview.user.StandardStreams;
import org.cryptview.user.User;
import org.cryptview.user.secret.SecretReader;

/** Asks the user. Java's own console will not do: it decodes what is typed, and needs standard output as well. */
public final class PromptingTerminal implements User {
    private static final File DEVICE = new File("/dev/tty");

    @Override
    public void tell(String line) {
        StandardStreams.say(line);
    }

    @Override
    public void warn(String line) {
        tell("cryptview: warning: " + line);
    }

    @Override
    public ProgressMeter meter(String task, OptionalLong totalBytes) {
        return StandardStreams.errorIsTerminal() ? new TerminalProgressBar(task, totalBytes) : bytes -> {};
    }

    @Override
    public void progress(String line) {
        if (StandardStreams.errorIsTerminal()) {
            System.err.print("\r" + String.format("%-79.79s", line) + "\r");
        }
    }

    @Override
    public boolean canBeAsked() {
        try {
            new FileInputStream(DEVICE).close();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public Secret askSecret(String prompt) throws IOException {
        String settings = stty("-g");
        Thread restorer = new Thread(() -> restore(settings));
        Runtime.getRuntime().addShutdownHook(restorer);
        try {
            stty("-echo");
            return ask(prompt);
        } finally {
            Runtime.getRuntime().removeShutdownHook(restorer);
            restore(settings);
        }
    }

    @Override
    public void confirm(boolean forced, ExitCode refusal, String danger) throws IOException {
        if (forced) {
            return;
        }
        if (!StandardStreams.inputIsTerminal()) {
            throw new Failure(refusal, danger, "if that is meant, add --force");
        }
        try (Secret answer = ask(danger + ". Type 'yes' to go on: ")) {
            if (!new String(answer.bytes(), UTF_8).strip().equalsIgnoreCase("yes")) {
                throw new Failure(refusal, "stopped: nothing was changed", null);
            }
        }
    }

    private Secret ask(String prompt) throws IOException {
        show(PrintableText.of(prompt));
        if (StandardStreams.inputIsTerminal()) {
            return SecretReader.line(StandardStreams.input(), "the terminal");
        }
        try (InputStream keyboard = new FileInputStream(DEVICE)) {
            return SecretReader.line(keyboard, "the terminal");
        }
    }

    /** A prompt must be seen even when the error stream goes to a file. */
    private void show(String text) throws IOException {
        if (StandardStreams.errorIsTerminal() || !canBeAsked()) {
            System.err.writeBytes(text.getBytes(UTF_8));
        } else {
            Files.writeString(DEVICE.toPath(), text, WRITE);
        }
    }

    private void restore(String settings) {
        try {
            stty(settings);
            show("\n");
        } catch (IOException e) {
            warn("the terminal's echo is still off; 'stty sane' turns it on");
        }
    }

    private static String stty(String argument) throws IOException {
        ProcessBuilder.Redirect terminal = StandardStreams.inputIsTerminal()
                ? ProcessBuilder.Redirect.INHERIT
                : ProcessBuilder.Redirect.from(DEVICE);
        return Programs.run(Programs.builder(List.of("stty", argument)).redirectInput(terminal));
    }
}
