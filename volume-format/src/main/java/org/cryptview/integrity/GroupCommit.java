package org.cryptview.integrity;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Lets writes that are in flight together share sections of the journal. One writer at a time leads: it takes all that are
 * waiting, its own among them. Each returns only once its batch is written, and with that batch's outcome.
 */
final class GroupCommit {
    private final Writer writer;

    /* Guarded by this. */
    private List<Waiter> waiting = new ArrayList<>();
    private boolean hasLeader;

    /** Writes one batch, in order. */
    @FunctionalInterface
    interface Writer {
        void write(List<Sectors> batch) throws IOException;
    }

    /** It is woken either with its outcome, or to lead. */
    private static final class Waiter {
        final Sectors sectors;
        final Semaphore turn = new Semaphore(0);
        boolean leads;

        @Nullable
        IOException failure;

        Waiter(Sectors sectors) {
            this.sectors = sectors;
        }
    }

    GroupCommit(Writer writer) {
        this.writer = writer;
    }

    void write(Sectors sectors) throws IOException {
        Waiter own = new Waiter(sectors);
        if (!joinAndLead(own)) {
            own.turn.acquireUninterruptibly();
        }
        if (own.leads) {
            lead();
        } else if (own.failure != null) {
            throw own.failure;
        }
    }

    private synchronized boolean joinAndLead(Waiter own) {
        waiting.add(own);
        own.leads = !hasLeader;
        hasLeader = true;
        return own.leads;
    }

    private void lead() throws IOException {
        List<Waiter> batch = takeWaiting();
        IOException failure = null;
        try {
            writer.write(batch.stream().map(waiter -> waiter.sectors).toList());
        } catch (IOException | RuntimeException | Error e) {
            failure = e instanceof IOException known ? known : new IOException(e);
            throw e;
        } finally {
            handOver();
            for (Waiter waiter : batch) {
                waiter.failure = failure;
                waiter.turn.release();
            }
        }
    }

    private synchronized List<Waiter> takeWaiting() {
        List<Waiter> batch = waiting;
        waiting = new ArrayList<>();
        return batch;
    }

    private synchronized void handOver() {
        hasLeader = !waiting.isEmpty();
        if (hasLeader) {
            waiting.get(0).leads = true;
            waiting.get(0).turn.release();
        }
    }
}
