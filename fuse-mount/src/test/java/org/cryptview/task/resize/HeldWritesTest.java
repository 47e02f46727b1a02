package org.cryptview.task.resize;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.Sources;
import org.cryptview.source.file.ResizeRecord;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A container of 8 sectors grows to 10, and is left with its record whole but not applied. */
class HeldWritesTest {
    private static final Run DATA = new Run(0, 10 * 512);
    private static final List<Integer> OLD = List.of(0, 0, 0, 0, 0, 0, 0, 0, 2, 0);
    private static final List<Integer> NEW = List.of(3, 1, 0, 0, 0, 0, 0, 2, 2, 0);

    private final Resources resources = new Resources();
    private Path path;
    private Storage file;

    @BeforeEach
    void stopWithAWholeRecord(@TempDir Path folder) throws IOException {
        path = Files.write(folder.resolve("c"), new byte[8 * 512]);
        ResizeRecord.begin(path, DATA, resources);
        HeldWrites held = new HeldWrites(8 * 512);
        Storage bench = held.over(open());
        write(bench, 0, 2, 1);
        write(bench, 7, 2, 2);
        write(bench, 0, 1, 3);
        write(bench, 5, 1, 0);
        assertThat(bench.read(512, 3 * 512).get(0)).isEqualTo((byte) 1);
        ResizeRecord.commit(path, DATA, held.changesTo(open()), resources);
        file = open();
    }

    @AfterEach
    void close() throws IOException {
        resources.close();
    }

    private Storage open() throws IOException {
        return ContainerFiles.open(path, true, resources);
    }

    private static void write(Storage storage, int sector, int count, int value) throws IOException {
        byte[] bytes = new byte[count * 512];
        Arrays.fill(bytes, (byte) value);
        storage.write(sector * 512L, ByteBuffer.wrap(bytes));
    }

    private static List<Integer> sectorsOf(Storage storage) throws IOException {
        ByteBuffer bytes = storage.read(0, 10 * 512);
        return IntStream.range(0, 10)
                .mapToObj(sector -> (int) bytes.get(sector * 512))
                .toList();
    }

    private ResizeRecord record() throws IOException {
        return ResizeRecord.read(path, file).orElseThrow();
    }

    @Test
    void theOldPartChangesOnlyWhenTheRecordIsApplied() throws IOException {
        assertThat(sectorsOf(record().container())).isEqualTo(NEW);
        assertThat(record().container().read(511, 2).array()).containsExactly(3, 1);
        assertThat(sectorsOf(file)).isEqualTo(OLD);
        record().finish();
        assertThat(sectorsOf(file)).isEqualTo(NEW);
        assertThat(path).hasSize(DATA.end());
    }

    @ParameterizedTest
    @CsvSource({
        "1, true, changed",
        "3, true, only read",
        "5, true, written with the bytes that it had",
        "6, false, never used"
    })
    void anotherProgramsWriteToASectorThatWasUsedMakesItStale(int sector, boolean stale, String use)
            throws IOException {
        write(file, sector, 1, 9);
        assertThat(record().isStale()).as(use).isEqualTo(stale);
        assertThat(sectorsOf(record().container()).get(sector)).isEqualTo(9);
    }

    @Test
    void aBodyWithAnyByteWrongCountsAsNone() throws IOException {
        int lengthOfBody = 4 + 3 * (8 + 32 + 512) + 4 + 2 * 16 + 32 + 32;
        for (long at = DATA.end() + 512; at < DATA.end() + 512 + lengthOfBody; at++) {
            ByteBuffer right = file.read(at, 1);
            file.write(at, ByteBuffer.wrap(new byte[] {(byte) ~right.get(0)}));
            Storage seen = record().container();
            assertThat(sectorsOf(seen)).as("byte %d", at).isEqualTo(OLD);
            assertThat(seen.size()).isEqualTo(DATA.end());
            file.write(at, right);
        }
    }

    @Test
    void aTornBodyIsNotCutOffOnceTheSuperblockHasChanged() throws IOException {
        write(file, 11, 1, 9);
        write(file, 2, 1, 9);
        assertThatThrownBy(record()::finish).hasMessageContaining("another program has written");
        assertThat(path).hasSize(file.size());
    }

    @Test
    void aLaterVersionsRecordIsRefused() throws IOException {
        file.write(DATA.end() + 24, ByteBuffer.allocate(4).putInt(0, 2));
        assertThatThrownBy(() -> Sources.raw(path).look(resources)).hasMessageContaining("a later version");
    }
}
