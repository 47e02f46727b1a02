package org.cryptview.tools;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Collections;
import java.util.concurrent.TimeUnit;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.os.accelerator.GcryptAccelerator;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** A FUSE request in native memory, in the pieces that a volume cuts it into. An operation is a byte, so scores are MB/s. */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 1, time = 1500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 1, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@OperationsPerInvocation(EngineBenchmark.REQUEST)
public class EngineBenchmark {
    static final int REQUEST = 1 << 20;

    @Param({"aes-xts-plain64", "aes-lrw-benbi", "aes-cbc-essiv:sha256", "aes-cbc-elephant"})
    public String cipher = "";

    @Param({"512", "4096"})
    public int sectorSize;

    private ByteBuffer data = ByteBuffer.allocateDirect(0);
    private @Nullable SectorCipher sectors;

    @Setup
    public void setKey() {
        CipherSpec spec = CipherSpec.parse(cipher);
        Secret key = Secret.random(Collections.max(spec.keyLengths()), new SecureRandom());
        sectors = SectorCipher.create(SectorScheme.of(spec, sectorSize), key, GcryptAccelerator.whereFaster());
        data = ByteBuffer.allocateDirect(sectors.bestLength());
    }

    @Benchmark
    public void encrypt() {
        for (int done = 0; done < REQUEST; done += data.limit()) {
            requireNonNull(sectors).encrypt(0, data, data);
        }
    }

    @Benchmark
    public void decrypt() {
        for (int done = 0; done < REQUEST; done += data.limit()) {
            requireNonNull(sectors).decrypt(0, data, data);
        }
    }
}
