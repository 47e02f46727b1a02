package org.cryptview.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cryptview.cli.Cryptview;
import org.cryptview.cli.FstabArguments;
import org.cryptview.os.process.Programs;

/**
 * Runs cryptview's commands in a JVM that is already warm, one at a time, since starting one takes far longer than most
 * commands do. warm-cryptview passes in the arguments, streams, environment and working folder, and gets the exit code. A daemon is
 * still a process of its own.
 *
 * <p>What only a new process would show is declined, and so is a command that comes while another runs. The client then
 * becomes the real launcher.
 */
final class CommandServer {
    private static final int DECLINED = 255;

    /** The variables that the launcher, the JVM or a library reads only once. */
    private static final Pattern READ_AT_THE_START = Pattern.compile(
            "SOURCE_DATE_EPOCH|TMPDIR|TZ|LANG.*|LC_.*|LD_.*|JAVA_.*|CRYPTVIEW_(JAVA_OPTIONS|NO_NATIVE_CRYPTO)");

    /** With the first two, the command is the daemon. Only the standard streams are passed in. */
    private static final Pattern NEEDS_ITS_OWN_PROCESS = Pattern.compile("run|-f|--foreground|.*/dev/fd/.*");

    private final ProcessState process = new ProcessState();
    private final Map<String, String> ownVariables = Map.copyOf(System.getenv());
    private final Semaphore turn = new Semaphore(1);

    private CommandServer() throws ReflectiveOperationException {}

    /** It starts Java as the launcher does. */
    static List<String> commandLine(Path installed, Path classes, Path socket) {
        String java = System.getProperty("java.home") + "/bin/java";
        List<String> command =
                new ArrayList<>(List.of("env", "LC_ALL=C.UTF-8", java, "@" + installed + "/lib/jvm.options"));
        if (Runtime.version().feature() >= 23) {
            command.addAll(List.of("--sun-misc-unsafe-memory-access=allow", "--enable-native-access=ALL-UNNAMED"));
        }
        ProcessState.OPENED_PACKAGES.forEach(name -> command.add("--add-opens=java.base/" + name + "=ALL-UNNAMED"));
        command.addAll(List.of(
                // The launcher's small heap suits one command. Over many, it would be collected all the time.
                "-Xms128m",
                "-Xmn64m",
                "-XX:CompilerDirectivesFile=" + classes + "/compiler-directives.json",
                "-Djffi.boot.library.path=" + installed + "/lib/jni",
                "-Dcryptview.launcher=" + installed + "/bin/cryptview",
                "--class-path=" + installed + "/lib/cryptview.jar:" + classes,
                CommandServer.class.getName(),
                socket.toString()));
        return command;
    }

    public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
        Programs.startWithoutJavasHelper();
        CommandServer server = new CommandServer();
        ServerSocketChannel listener =
                ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(arguments[0]));
        System.out.println("ready");
        new Thread(server::endWithTheInput).start();
        while (true) {
            SocketChannel client = listener.accept();
            new Thread(() -> server.answer(client)).start();
        }
    }

    /** As in the program itself, shutdown hooks are for signals only. */
    private void endWithTheInput() {
        process.awaitEndOfOwnInput();
        Runtime.getRuntime().halt(0);
    }

    private void answer(SocketChannel client) {
        try (client) {
            int status = DECLINED;
            try (Invocation invocation = Invocation.receive(client)) {
                if (isAsInANewProcess(invocation) && turn.tryAcquire()) {
                    status = run(invocation);
                    turn.release();
                }
            }
            client.write(ByteBuffer.wrap(String.valueOf(status).getBytes(UTF_8)));
        } catch (IOException | ReflectiveOperationException e) {
            e.printStackTrace();
        }
    }

    private boolean isAsInANewProcess(Invocation invocation) {
        Map<String, String> theirs = invocation.environment();
        return invocation.arguments().stream().noneMatch(NEEDS_ITS_OWN_PROCESS.asMatchPredicate())
                && Stream.concat(theirs.keySet().stream(), ownVariables.keySet().stream())
                        .filter(READ_AT_THE_START.asMatchPredicate())
                        .filter(name -> !Sandbox.WITHOUT_OPTIMISING.equals(name + "=" + theirs.get(name)))
                        .allMatch(name -> Objects.equals(
                                theirs.get(name), name.equals("LC_ALL") ? null : ownVariables.get(name)));
    }

    private int run(Invocation invocation) throws IOException, ReflectiveOperationException {
        process.adopt(invocation);
        try {
            return Cryptview.run(FstabArguments.translate(invocation.arguments().toArray(String[]::new)));
        } finally {
            process.letGo();
        }
    }
}
