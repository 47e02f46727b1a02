package org.cryptview.cli.terminal;

import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Consumer;
import org.cryptview.user.StandardStreams;

/** Says every few seconds what a command is waiting for. A quick command says nothing. */
public final class StillWaitingNotice implements Consumer<String>, AutoCloseable {
    private static final Duration SILENCE = Duration.ofSeconds(4);

    private final Timer timer = new Timer(true);
    private volatile String awaited;

    public StillWaitingNotice(String first) {
        awaited = first;
        TimerTask tell = new TimerTask() {
            @Override
            public void run() {
                StandardStreams.say("cryptview: still waiting for " + awaited);
            }
        };
        timer.schedule(tell, SILENCE.toMillis(), SILENCE.toMillis());
    }

    /** Names what is waited for from now on. */
    @Override
    public void accept(String next) {
        awaited = next;
    }

    @Override
    public void close() {
        timer.cancel();
    }
}
