package org.cryptview.cli.terminal;

import java.text.DecimalFormat;
import java.util.OptionalLong;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.cryptview.user.ProgressMeter;

/** A progress bar with a rate. */
final class TerminalProgressBar implements ProgressMeter {
    private static final int WIDTH = 79;

    private final ProgressBar bar;

    TerminalProgressBar(String task, OptionalLong totalBytes) {
        bar = new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(totalBytes.orElse(-1))
                .setUnit(" MiB", 1 << 20)
                .showSpeed(new DecimalFormat("0"))
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(250)
                .setConsumer(new DelegatingProgressBarConsumer(line -> System.err.print("\r" + line), WIDTH))
                .build();
    }

    @Override
    public void add(long bytes) {
        bar.stepBy(bytes);
    }

    @Override
    public void close() {
        bar.close();
        System.err.println();
    }
}
