package org.cryptview.os.process;

import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.cryptview.os.posix.LibC;
import org.cryptview.os.posix.Posix;
import org.jspecify.annotations.Nullable;

/** From its making on, the signals that would end this process go to a child in its stead. Those that come early wait for it. */
public final class SignalRelay {
    private static final int INTERRUPT = 2;

    /** These have the same numbers on Linux and macOS. */
    private static final Map<String, Integer> NUMBERS = Map.of("HUP", 1, "INT", INTERRUPT, "TERM", 15);

    private final LibC libc = Posix.libc();
    private final boolean onTerminal;
    private final List<Integer> early = new ArrayList<>();
    private @Nullable Process child;

    /** A terminal sends Ctrl-C to the child by itself, and many programs take a second one for "at once, and without tidying up". */
    public SignalRelay(boolean onTerminal) throws IOException {
        this.onTerminal = onTerminal;
        for (Map.Entry<String, Integer> signal : NUMBERS.entrySet()) {
            handle(signal.getKey(), () -> relay(signal.getValue()));
        }
    }

    public synchronized void relayTo(Process started) {
        child = started;
        early.forEach(number -> libc.kill((int) started.pid(), number));
    }

    private synchronized void relay(int number) {
        if (child == null) {
            early.add(number);
        } else if (child.isAlive() && !(onTerminal && number == INTERRUPT)) {
            libc.kill((int) child.pid(), number);
        }
    }

    /** Java has no other way to tell signals apart than sun.misc.Signal, of which the compiler warns beyond any suppression. */
    private static void handle(String name, Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            MethodHandle run = MethodHandles.publicLookup()
                    .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                    .bindTo(action);
            signal.getMethod("handle", signal, handler)
                    .invoke(
                            null,
                            signal.getConstructor(String.class).newInstance(name),
                            MethodHandleProxies.asInterfaceInstance(
                                    handler, MethodHandles.dropArguments(run, 0, signal)));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this Java cannot handle signals", e);
        }
    }
}
