package org.cryptview.fs.ext4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cryptview.fs.ext4.ExtImage.BLOCK;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.error.BadSectorException;
import org.cryptview.fs.ext4.library.ExtSuperblock;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.fs.writeback.BackgroundWorker;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The driver on a disk that is slow or fails, and with work that takes long. */
@Timeout(60)
class ExtMishapsTest {
    private static final NewFile FILE = NewFile.of(0x81a4, 0, 0);

    @TempDir
    Path folder;

    @Test
    void aWriterWaitsForADiskThatHasNotSyncedWhatCameBefore() throws IOException {
        ExtImage image = new ExtImage(folder, "", ":");
        CompletableFuture<Boolean> writerWaits = new CompletableFuture<>();
        AtomicLong written = new AtomicLong();
        AtomicLong writtenWhenItWaited = new AtomicLong();
        Storage slow = new ForwardingStorage(image.storage()) {
            @Override
            public void sync() {
                if (written.get() > 0) {
                    writerWaits.join();
                }
            }
        };
        Thread writer = Thread.currentThread();
        Runnable beforeBlocking = () -> {
            if (Thread.currentThread() == writer && writerWaits.complete(true)) {
                writtenWhenItWaited.set(written.get());
            }
        };
        try (Vfs files = open(slow, line -> {}, beforeBlocking)) {
            FileId file = files.create(files.root(), FileName.of("film"), FILE).id();
            while (written.get() < 5 << 20) {
                files.write(file, written.get(), ByteBuffer.allocate(128 << 10));
                written.addAndGet(128 << 10);
            }
        }
        assertThat(writtenWhenItWaited.get()).isBetween(1L << 20, 2L << 20);
    }

    @Test
    void aLargeFileIsDeletedBesideOtherRequestsAndDfWaitsForIt() throws IOException {
        ExtImage image = new ExtImage(folder, "", ":");
        CompletableFuture<Boolean> halfway = new CompletableFuture<>();
        CompletableFuture<Boolean> awaited = new CompletableFuture<>();
        Thread caller = Thread.currentThread();
        Runnable beforeBlocking = () -> {
            if (Thread.currentThread().getName().equals("ext4-delete")) {
                halfway.complete(true);
                awaited.join();
            }
        };
        AtomicReference<Runnable> ofCaller = new AtomicReference<>(() -> {});
        try (Vfs files = open(
                image.storage(),
                line -> {},
                () -> (Thread.currentThread() == caller ? ofCaller.get() : beforeBlocking).run())) {
            long free = files.usage().freeBlocks();
            FileId file = files.create(files.root(), FileName.of("large"), FILE).id();
            for (int extent = 0; extent < 200; extent++) {
                files.allocate(file, 2L * extent * BLOCK, BLOCK, false);
            }
            files.unlink(files.root(), FileName.of("large"));
            files.forget(file, 1);
            halfway.join();
            files.forget(files.create(files.root(), FileName.of("other"), FILE).id(), 1);
            assertThat(namesIn(files, files.root())).contains("other").doesNotContain("large");
            ofCaller.set(() -> awaited.complete(true));
            assertThat(files.usage().freeBlocks()).isEqualTo(free);
        }
        image.assertClean();
    }

    /** The kernel's FORGET is read only when the thread that has found no room lets another take requests. */
    @Test
    void theRoomOfARemovedFileIsThereBeforeTheKernelHasForgottenIt() throws IOException {
        ExtImage image = new ExtImage(folder, "", "seq 117 | xargs touch");
        AtomicReference<IORunnable> message = new AtomicReference<>(() -> {});
        BackgroundWorker otherThread = new BackgroundWorker("kernel");
        try (Vfs files = open(
                image.storage(),
                line -> {},
                () -> otherThread.submit(message.getAndSet(() -> {})).join())) {
            assertThatThrownBy(() -> files.create(files.root(), FileName.of("new"), FILE))
                    .hasMessageContaining("No space");
            FileId old =
                    files.lookUp(files.root(), FileName.of("1")).orElseThrow().id();
            files.unlink(files.root(), FileName.of("1"));
            message.set(() -> files.forget(old, 1));
            assertThat(files.create(files.root(), FileName.of("new"), FILE).id().number())
                    .isEqualTo(old.number());
        }
    }

    /** Integrity names a bad sector, and a disk only gives an error. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aBadSectorInAFileFailsOnlyWhatTouchesIt(boolean named) throws IOException {
        ExtImage image = new ExtImage(folder, "", "seq 9000 >f");
        int bad = image.offsetOf("f", 1);
        IOException error = named ? new BadSectorException(bad, BLOCK) : new IOException("Input/output error");
        Storage damaged = new ForwardingStorage(image.storage()) {
            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                failIfBad(position < bad + BLOCK && bad < position + target.remaining());
                super.read(position, target);
            }

            @Override
            public void write(long position, ByteBuffer source) throws IOException {
                failIfBad(position > bad && position < bad + BLOCK);
                super.write(position, source);
            }

            private void failIfBad(boolean isBad) throws IOException {
                if (isBad) {
                    throw error;
                }
            }
        };
        try (Vfs files = ExtImage.openToWrite(damaged)) {
            FileId file =
                    files.lookUp(files.root(), FileName.of("f")).orElseThrow().id();
            assertThatThrownBy(() -> files.read(file, 0, ByteBuffer.allocate(9000)))
                    .isSameAs(error);
            assertThatThrownBy(() -> files.change(file, StatusChange.ofSize(1500)))
                    .isSameAs(error);
            files.write(file, 0, ByteBuffer.allocate(100));
            assertThat(files.failure()).isEmpty();
        }
        assertThat(ExtSuperblock.read(image.storage()).needsRecovery()).isFalse();
        image.debugfs("ssv last_orphan 12");
        ExtRecovery.recover(damaged);
        image.assertClean();
    }

    @Test
    void aPassingErrorFailsOnlyTheListingThatHasMetIt() throws IOException {
        ExtImage image = new ExtImage(folder, "", "mkdir d; seq -f d/%060g 50 | xargs touch");
        int flaky = image.offsetOf("d", 1);
        AtomicInteger failuresLeft = new AtomicInteger(1);
        Storage disk = new ForwardingStorage(image.storage()) {
            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                if (position == flaky && failuresLeft.getAndDecrement() > 0) {
                    throw new IOException("Input/output error");
                }
                super.read(position, target);
            }
        };
        try (Vfs files = ExtImage.openToRead(disk)) {
            FileId directory =
                    files.lookUp(files.root(), FileName.of("d")).orElseThrow().id();
            assertThatThrownBy(() -> namesIn(files, directory)).hasMessageContaining("could not be read");
            assertThat(namesIn(files, directory)).hasSize(52);
        }
    }

    /** The extent is gone from the file before it shows that the bitmap calls its block free. */
    @Test
    void halfAnOperationIsNotCommittedThoughTheLogFails() throws IOException {
        ExtImage image = new ExtImage(folder, "", "seq 900 >f; mkdir d");
        image.debugfs("sif f block[5] 7000");
        Consumer<Throwable> failingLog = line -> {
            throw new OutOfMemoryError("no room for a line");
        };
        try (Vfs files = open(image.storage(), failingLog, () -> {})) {
            assertThatThrownBy(() -> files.unlink(files.root(), FileName.of("f")))
                    .isInstanceOf(CorruptionException.class);
            assertThatThrownBy(() -> files.create(files.root(), FileName.of("new"), FILE))
                    .hasMessageContaining("Read-only");
        }
        assertThat(image.sh("debugfs -R ls image")).endsWith(" f");
    }

    private static Vfs open(Storage volume, Consumer<Throwable> log, Runnable beforeBlocking) throws IOException {
        return new Vfs(Ext4Type.open(volume, true, OpenOptions.asRoot(log, beforeBlocking)), beforeBlocking);
    }

    static List<String> namesIn(Vfs files, FileId directory) throws IOException {
        List<String> names = new ArrayList<>();
        for (List<DirectoryEntry> batch = files.list(directory, 0).entries();
                !batch.isEmpty();
                batch = files.list(directory, batch.get(batch.size() - 1).position())
                        .entries()) {
            batch.forEach(entry -> names.add(entry.name().toString()));
        }
        return names;
    }
}
