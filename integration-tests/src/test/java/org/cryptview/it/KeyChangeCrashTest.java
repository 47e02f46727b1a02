package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.ReencryptionOptions;
import org.cryptview.container.VolumeKey;
import org.cryptview.crypto.Accelerator;
import org.cryptview.crypto.Hash;
import org.cryptview.crypto.Secret;
import org.cryptview.formats.Containers;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Volume;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * {@code reencrypt} and {@code convert} are traced once. Then each state that a crash after any write could leave is read and
 * finished, by cryptview's library and by cryptsetup.
 */
@LittleCryptography
class KeyChangeCrashTest extends ShellTest {
    private static final String PRELUDE = """
            offline=(-q --force-offline-reencrypt --disable-locks)
            traced() {
              cp c start; strace -f -qq --seccomp-bpf -xx -s 4000000 -o trace -P "$PWD/c" -e signal=none \\
                -e trace=lseek,write,writev,pwrite64,pwritev,pwritev2,fallocate,ftruncate,fsync,fdatasync "$@"
            }
            container() { noise 16K >plain; cryptview encrypt plain c -d key "${quick[@]}" "$@"; }
            """;

    private static final String SMALL = "container --offset 1536 -s 256 ";

    private final Map<String, String> states = new LinkedHashMap<>();

    /** A disk writes 512 bytes whole. cryptsetup needs that of the larger of the volume's two sector sizes. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --sector-size 512 -c aes-cbc-plain | -c aes-xts-plain64 -s 256 | 512
            --sector-size 512                  | --sector-size 4096        | 4096
            """)
    void bothProgramsFinishOurReencryption(String before, String change, int tornAt) throws IOException {
        sh(PRELUDE + SMALL + before + "; traced cryptview reencrypt c -d key --force --hotzone-size 8K " + change);
        for (String state : crashStates(512)) {
            finish(state);
        }
        List<String> forCryptsetup = crashStates(tornAt);
        sh(PRELUDE + """
                for state in %s; do
                  cryptsetup repair -q --disable-locks $state -d key
                  if cryptsetup luksDump $state | grep -q online-reencrypt; then
                    without_benchmark cryptsetup reencrypt "${offline[@]}" --resume-only $state -d key; touch resumed
                  fi
                  cryptsetup open --test-passphrase $state -d key
                done; test -e resumed
                """.formatted(String.join(" ", forCryptsetup)));
        for (String state : forCryptsetup) {
            assertThat(checkReads(state).reencryption().isUnfinished()).isFalse();
        }
    }

    /** cryptsetup does not sync its checksums or its journal before the header that names them. */
    @ParameterizedTest
    @ValueSource(strings = {"--sector-size 4096", "--resilience journal -c aes-cbc-essiv:sha256"})
    void weFinishCryptsetupsReencryption(String options) throws IOException {
        sh(PRELUDE + SMALL + """
                --sector-size 512
                traced cryptsetup reencrypt "${offline[@]}" "${quick[@]}" c -d key --hotzone-size 8K\s""" + options);
        for (String state : crashStates(512)) {
            finish(state);
        }
    }

    /**
     * With room for eight slots in LUKS2 and a free one, all are shifted. Otherwise the slot in the way goes after all others,
     * to a free one's place, or into a twin in the second sector.
     */
    @ParameterizedTest
    @CsvSource({"2112, 2", "4096, 8", "2056, 1", "2056, 7"})
    void aConversionLeavesAContainerThatOpens(int offset, int slots) throws IOException {
        sh(PRELUDE + """
                container --type luks1 -s 256 --offset %d
                for slot in $(seq 2 %d); do echo $slot | cryptsetup luksAddKey c -d key "${quick[@]}"; done
                traced cryptview convert c --type luks2
                """.formatted(offset, slots));
        List<String> crashed = crashStates(512);
        sh("for state in %s; do cp $state copy; cryptsetup open --test-passphrase copy -d key; done"
                .formatted(String.join(" ", crashed)));
        for (String state : crashed) {
            if (checkReads(state).info().type().equals("luks1")) {
                try (FileStorage file = FileStorage.openWritable(folder.resolve(state))) {
                    Containers.toLuks2(file, file).run();
                }
            }
            ContainerInfo info = checkReads(state).info();
            assertThat(info.type()).isEqualTo("luks2");
            assertThat(info.keys().stream().map(key -> Integer.valueOf(key.id())))
                    .containsExactlyElementsOf(IntStream.range(0, slots).boxed().toList());
        }
    }

    /** Writes each different state to a file, and returns the names. */
    private List<String> crashStates(int sector) throws IOException {
        states.clear();
        Set<ByteBuffer> seen = new HashSet<>();
        byte[] end = new WriteTrace(folder.resolve("trace"), sector)
                .forEachCrash(Files.readAllBytes(folder.resolve("start")), (description, file) -> {
                    if (seen.add(ByteBuffer.wrap(Hash.SHA256.newDigest().digest(file)))) {
                        String name = "state" + states.size();
                        states.put(name, description);
                        Files.write(folder.resolve(name), file);
                    }
                });
        assertThat(end).as("the trace is whole").isEqualTo(Files.readAllBytes(folder.resolve("c")));
        assertThat(states).hasSizeGreaterThan(8);
        return List.copyOf(states.keySet());
    }

    private void finish(String state) throws IOException {
        if (!checkReads(state).reencryption().isUnfinished()) {
            return;
        }
        try (FileStorage file = FileStorage.openWritable(folder.resolve(state))) {
            Container container = Containers.open(file);
            ReencryptionOptions options = new ReencryptionOptions(KeyStretcher.standard(), Accelerator.NONE);
            assertThat(container.reencryption().proceed(options, container.unlock(passphrase()), (done, all) -> true))
                    .isTrue();
        }
        Container finished = checkReads(state);
        assertThat(finished.reencryption().isUnfinished()).isFalse();
        assertThat(finished.info().keys()).hasSize(1);
    }

    private Container checkReads(String state) throws IOException {
        Storage disk = new MemoryStorage(Files.readAllBytes(folder.resolve(state)));
        Container container = Containers.open(disk);
        try (VolumeKey key = container.unlock(passphrase());
                Volume volume = Volume.open(disk, container.layout(), key.secret(), Access.READ_ONLY)) {
            assertThat(volume.read(0, (int) volume.size()).array())
                    .withFailMessage("the plaintext differs %s", states.get(state))
                    .isEqualTo(Files.readAllBytes(folder.resolve("plain")));
        }
        return container;
    }

    private Secret passphrase() throws IOException {
        return Secret.adopt(Files.readAllBytes(folder.resolve("key")));
    }
}
