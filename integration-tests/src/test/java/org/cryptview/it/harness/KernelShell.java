package org.cryptview.it.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A kernel with dm-crypt, which may be an emulated one. It is started once, and then kernel-loop.sh runs each test's script in
 * it. All that the two sides share is the workspace, so they talk through files.
 */
public final class KernelShell {
    private static final Duration TIME_FOR_A_SCRIPT = Duration.ofMinutes(10);

    /** It tells the loop to end when its own input does. */
    private static final String KEEPER = """
            { cat; : >"$2/stop"; } <&0 >/dev/null &
            echo started; exec "$0" "$1" </dev/null >&2
            """;

    private static @Nullable KernelShell running;

    private final Path mailbox = Workspace.newFolder();
    private final Service service;

    private KernelShell(Path shell) throws IOException {
        Path loop = Files.writeString(
                mailbox.resolve("loop.sh"),
                "mailbox=" + mailbox.getFileName() + "\n"
                        + Files.readString(Workspace.RESOURCES.resolve("kernel-loop.sh")));
        List<String> command = new ArrayList<>(Sandbox.AS_ROOT);
        // Linux shares the cores among sessions. In that of the CommandServers, an emulated kernel would end last.
        command.addAll(
                List.of("setsid", "-w", "bash", "-c", KEEPER, shell.toString(), loop.toString(), mailbox.toString()));
        service = new Service(new ProcessBuilder(command).directory(Workspace.TOP.toFile()));
    }

    /** Runs a script as root in a test's folder. After one that has failed, the next gets a new kernel. */
    public static synchronized Outcome run(Path shell, Path folder, String script) {
        try {
            KernelShell kernel = running != null && running.service.isAlive() ? running : new KernelShell(shell);
            running = null;
            Files.writeString(folder.resolve("kernel.sh"), "set -eu\n" + script);
            Outcome outcome = kernel.runIn(folder);
            if (outcome.status() == 0) {
                running = kernel;
            } else {
                kernel.service.stop();
            }
            return outcome;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private Outcome runIn(Path folder) throws IOException, InterruptedException {
        Path draft = Files.writeString(mailbox.resolve("draft"), folder.getFileName() + "\n");
        Files.move(draft, mailbox.resolve("job"));
        Path status = mailbox.resolve("status");
        Instant deadline = Instant.now().plus(TIME_FOR_A_SCRIPT);
        while (!Files.exists(status)) {
            if (!service.isAlive() || Instant.now().isAfter(deadline)) {
                return new Outcome(-1, "", "the kernel has ended or hangs: " + service.log());
            }
            Thread.sleep(50);
        }
        return new Outcome(
                Integer.parseInt(Outcome.take(status).strip()),
                Outcome.take(mailbox.resolve("out")),
                Outcome.take(mailbox.resolve("err")));
    }
}
