package org.cryptview.crypto.sector;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.ForkJoinPool;
import java.util.function.IntConsumer;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.block.BlockAlgorithm;
import org.cryptview.crypto.block.Keyring;
import org.cryptview.crypto.mode.Batch;
import org.cryptview.crypto.mode.Mode;

/**
 * Cuts a run of sectors into batches and takes each through the IV rule and the mode.
 *
 * <p>Keyed ciphers and their arrays serve one thread at a time, so they are pooled. A {@code ThreadLocal} could not
 * be wiped on close.
 */
final class BatchingCipher implements SectorCipher {
    /** With a cipher in software, this much takes longer than handing it to another core does. */
    private static final int LEAST_SHARE = 32 * 1024;

    private final SectorScheme scheme;
    private final Secret key;
    private final Accelerator accelerator;
    private final boolean isSlow;
    private final int batchLength;

    /** Guards itself and {@link #closed}. */
    private final Deque<Worker> idle = new ArrayDeque<>();

    private boolean closed;

    BatchingCipher(SectorScheme scheme, Secret key, Accelerator accelerator) {
        scheme.spec().checkKeyLength(key.length());
        this.scheme = scheme;
        this.isSlow =
                scheme.spec().algorithm() != BlockAlgorithm.AES || scheme.spec().mode() == ChainingMode.ADIANTUM;
        this.key = key.copy();
        this.accelerator = accelerator;
        Worker first = new Worker(scheme, this.key, accelerator);
        this.batchLength = first.batch.data.length;
        idle.push(first);
    }

    @Override
    public int bestLength() {
        return Math.max(SectorCipher.super.bestLength(), batchLength);
    }

    @Override
    public void encrypt(long firstSector, ByteBuffer source, ByteBuffer target) {
        run(true, firstSector, source, target);
    }

    @Override
    public void decrypt(long firstSector, ByteBuffer source, ByteBuffer target) {
        run(false, firstSector, source, target);
    }

    private void run(boolean encrypting, long firstSector, ByteBuffer source, ByteBuffer target) {
        int length = source.remaining();
        if (length % scheme.sectorSize() != 0 || target.remaining() < length) {
            throw new IllegalArgumentException("cannot put " + length + " bytes as whole sectors of "
                    + scheme.sectorSize() + " into " + target.remaining());
        }
        int sectors = length / scheme.sectorSize();
        if (!isSlow || length < 2 * LEAST_SHARE) {
            runHere(encrypting, firstSector, source, target);
            return;
        }
        int share = Math.max(1, LEAST_SHARE / scheme.sectorSize());
        IntConsumer runShare = index -> {
            int from = index * share * scheme.sectorSize();
            int part = Math.min(share * scheme.sectorSize(), length - from);
            runHere(
                    encrypting,
                    firstSector + (long) index * share * scheme.step(),
                    source.slice(source.position() + from, part),
                    target.slice(target.position() + from, part));
        };
        new Shares((sectors + share - 1) / share, runShare)
                .run(ForkJoinPool.commonPool(), ForkJoinPool.getCommonPoolParallelism());
    }

    private void runHere(boolean encrypting, long firstSector, ByteBuffer source, ByteBuffer target) {
        int length = source.remaining();
        Worker worker = borrow();
        try {
            long lastSector = firstSector + (long) (length / scheme.sectorSize()) * scheme.step();
            if (worker.xts.isPresent()
                    && source.isDirect()
                    && target.isDirect()
                    && Long.compareUnsigned(firstSector, lastSector) < 0) {
                worker.xts.get().apply(encrypting, firstSector, scheme.step(), source, target);
                return;
            }
            Batch batch = worker.batch;
            long number = firstSector;
            for (int done = 0; done < length; done += batch.length()) {
                batch.load(number, source, source.position() + done, Math.min(batch.data.length, length - done));
                worker.transform(encrypting);
                target.put(target.position() + done, batch.data, 0, batch.length());
                number = batch.number(batch.sectors());
            }
        } finally {
            giveBack(worker);
        }
    }

    private Worker borrow() {
        synchronized (idle) {
            if (closed) {
                throw new IllegalStateException("the cipher is closed");
            }
            return idle.isEmpty() ? new Worker(scheme, key, accelerator) : idle.pop();
        }
    }

    private void giveBack(Worker worker) {
        synchronized (idle) {
            if (closed) {
                worker.keys.wipe();
            } else {
                idle.push(worker);
            }
        }
    }

    @Override
    public void close() {
        synchronized (idle) {
            closed = true;
            idle.forEach(worker -> worker.keys.wipe());
            idle.clear();
            key.close();
        }
    }

    private static final class Worker {
        private final Keyring keys;
        private final IvGenerator ivs;
        private final Mode mode;
        private final Batch batch;

        /** The commonest cipher as a whole, which spares copying the data into a batch and back. */
        private final Optional<Accelerator.Sectors> xts;

        Worker(SectorScheme scheme, Secret key, Accelerator accelerator) {
            CipherSpec spec = scheme.spec();
            keys = new Keyring(spec.algorithm(), key, accelerator);
            xts = spec.mode() == ChainingMode.XTS
                            && spec.ivRule() == IvRule.PLAIN64
                            && scheme.generation().isEmpty()
                    ? accelerator.xts(spec.algorithm().toString(), key, scheme.sectorSize())
                    : Optional.empty();
            xts.ifPresent(sectors -> keys.onWipe(sectors::wipe));
            ivs = new IvGenerator(scheme, keys);
            mode = scheme.spec().mode().keyed(scheme, keys);
            int size = scheme.sectorSize();
            batch = new Batch(size, scheme.spec().ivLength(), scheme.step(), mode.sectorsPerBatch(size));
            keys.onWipe(batch::wipe);
        }

        void transform(boolean encrypting) {
            ivs.fill(batch);
            if (encrypting) {
                mode.encrypt(batch);
            } else {
                mode.decrypt(batch);
            }
        }
    }
}
