package org.cryptview.it.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;

/**
 * Where one test at a time runs its scripts. It is used again, so that its {@link CommandServer}s stay warm.
 *
 * <p>A sandbox with root is a mount namespace, in which ordinary users have FUSE as on a desktop. No test sees another's
 * mounts, or keeps them alive in a copy.
 */
public final class Sandbox {
    /** A setting that only saves time, by compiling less and by not moving the class archive, and so is no reason for a command to get a process of its own. */
    public static final String WITHOUT_OPTIMISING =
            "CRYPTVIEW_JAVA_OPTIONS=-XX:TieredStopAtLevel=1 -XX:ArchiveRelocationMode=0";

    private static final Deque<Sandbox> IDLE_WITH_ROOT = new ConcurrentLinkedDeque<>();
    private static final Deque<Sandbox> IDLE_WITHOUT = new ConcurrentLinkedDeque<>();
    static final List<String> AS_ROOT =
            System.getProperty("user.name").equals("root") ? List.of() : List.of("sudo", "-nE");
    private static final String SECONDS_FOR_A_SCRIPT = "300";

    private final Path own;
    private final Deque<Sandbox> pool;
    private final List<String> entering = new ArrayList<>();
    private final Map<String, Service> servers = new HashMap<>();

    private Sandbox(boolean withRoot) throws IOException {
        own = Workspace.newFolder();
        pool = withRoot ? IDLE_WITH_ROOT : IDLE_WITHOUT;
        if (withRoot) {
            entering.addAll(AS_ROOT);
            Service namespace = new Service(command(own, "unshare", "--mount", "bash", resource("namespace.sh")));
            entering.addAll(List.of("nsenter", "--mount", "--target", namespace.firstLine()));
        }
    }

    /** Without root, scripts run as whoever runs the tests. */
    public static Sandbox take(boolean withRoot) throws IOException {
        Sandbox idle = withRoot || AS_ROOT.isEmpty() ? IDLE_WITH_ROOT.poll() : null;
        idle = idle == null && !withRoot ? IDLE_WITHOUT.poll() : idle;
        Sandbox sandbox = idle == null ? new Sandbox(withRoot) : idle;
        sandbox.serve("own");
        return sandbox;
    }

    /** Lets the commands of the user "nobody" run in a warm JVM too. */
    public void serveNobody() {
        serve("nobody", "setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups");
    }

    /** A server ends with a test that it was still working for, and is then started again. */
    private void serve(String name, String... asItsUser) {
        if (servers.containsKey(name) && servers.get(name).isAlive()) {
            return;
        }
        Path socket = own.resolve(name).resolve("socket");
        String prepare = "mkdir -p -m 700 %1$s; rm -f %1$s/socket; [ %1$s = own ] || chown %1$s %1$s".formatted(name);
        Outcome.of(command(own, "sh", "-ec", prepare)).checked(prepare);
        ProcessBuilder server = command(Path.of("/"), asItsUser);
        server.command().addAll(CommandServer.commandLine(Workspace.INSTALLED, Workspace.RESOURCES, socket));
        servers.put(name, new Service(server));
    }

    /** Runs a script after prelude.sh. The settings are for its environment, each as NAME=VALUE. */
    public Outcome run(Path folder, List<String> settings, String script) {
        try {
            Path file = Files.writeString(own.resolve("script"), ". \"$RESOURCES/prelude.sh\"\n" + script);
            ProcessBuilder shell = command(folder, settings.toArray(String[]::new));
            shell.command()
                    .addAll(List.of("setsid", "-w", "timeout", "-k5", SECONDS_FOR_A_SCRIPT, "bash", file.toString()));
            return Outcome.of(shell);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The words follow env(1)'s own, so they can begin with more settings. */
    private ProcessBuilder command(Path folder, String... words) {
        List<String> command = new ArrayList<>(entering);
        command.addAll(List.of("env", "--unset=LC_ALL", "--chdir=" + folder, "PWD=" + folder));
        command.add("PATH=" + Workspace.INSTALLED + "/bin:" + System.getenv("PATH") + ":/usr/sbin:/sbin");
        command.add("ROOT=" + Workspace.ROOT);
        command.add("INSTALLED=" + Workspace.INSTALLED);
        command.add("RESOURCES=" + Workspace.RESOURCES);
        command.add("SANDBOX=" + own);
        command.add("ARCHITECTURE=" + System.getProperty("os.arch"));
        command.addAll(List.of(words));
        return new ProcessBuilder(command);
    }

    private static String resource(String name) {
        return Workspace.RESOURCES.resolve(name).toString();
    }

    /** Removes what a test has left in its folder, and hands the sandbox on to the next unless that fails. */
    public void giveBack(Path folder) {
        run(folder, List.of(), "clean_up").checked("clean_up");
        pool.push(this);
    }
}
