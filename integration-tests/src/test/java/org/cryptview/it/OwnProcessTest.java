package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.Stream;
import org.cryptview.cli.Cryptview;
import org.cryptview.user.ExitCode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import picocli.CommandLine;

/** Each command and each exit code, through the launcher and in a new process. Most other tests share a warm JVM. */
@LittleCryptography
class OwnProcessTest extends ShellTest {
    private static final String THROUGH_THE_LAUNCHER = "unset -f cryptview\n";

    private static final String WITHOUT_A_MOUNT = """
            mkdir tree; noise 100K >tree/data; printf two >two; printf three >three
            cryptview create c --from tree -d key "${quick[@]}" --integrity hmac-sha256
            cryptview verify c -d key | grep 'pass their check'
            cryptview extract c out -d key; cmp tree/data out/data
            cryptview create e --from tree -d key "${quick[@]}" --small
            cryptview put e two / -d key; cryptview rm e data -d key; cryptview compact e -d key
            cryptview ls e -d key | xargs | grep -x 'lost+found two'; cryptview cat e two -d key | cmp - two
            cryptview format d --size 1M -d key "${quick[@]}" --type luks1
            cryptview encrypt tree/data d -d key "${quick[@]}" --type luks1 --force
            cryptview header backup d saved
            cryptview key add d -d key --new-keyfile two "${quick[@]}"
            cryptview key change d -d two --new-keyfile three "${quick[@]}"
            cryptview key remove d -d key
            cryptview key export d volume.key -d three
            cryptview header restore d saved --force
            cryptview key test d --volume-key-file volume.key | grep 'with the volume key'
            cryptview convert d --type luks2
            cryptview reencrypt d -d key --force -c aes-cbc-essiv:sha256 -s 256
            cryptview info d | tr -d '\\n' | grep 'luks2.*aes-cbc-essiv'
            cryptview decrypt d - -d key | cmp - tree/data
            cryptview ciphers | grep aes-xts-plain64
            cryptview benchmark -c aes-xts-plain64 | grep MiB/s
            """;

    private static final String WITH_A_MOUNT = """
            vault c
            cryptview resize c --size 32M -d key
            cryptview open c f -d key; echo kept >f/note
            cryptview status f | grep active
            cryptview unmount f
            cryptview run c -d key -- sh -c 'grep kept "$CRYPTVIEW_FILES/note"'
            cryptview mount c m -d key; stat -c %s m/volume.img | grep -x 33554432; debugfs -R 'cat note' m/volume.img | grep kept
            """;

    private static final String A_GIBIBYTE = " --pbkdf-force-iterations 4 --pbkdf-memory 1048576";

    private static final Map<ExitCode, String> EXITS = Map.of(
            ExitCode.SUCCESS, "cryptview key test c -d key",
            ExitCode.FAILURE, "cryptview info key",
            ExitCode.WRONG_SECRET, "echo wrong | cryptview key test c",
            ExitCode.NO_MEMORY,
                    "CRYPTVIEW_JAVA_OPTIONS=-XX:MaxRAM=512m cryptview key add c -d key --new-keyfile key" + A_GIBIBYTE,
            ExitCode.NO_CONTAINER, "cryptview info absent",
            ExitCode.BUSY, "cryptview format c -d key");

    @Test
    @Quick
    void theCommandsThatMountNothing() {
        sh(THROUGH_THE_LAUNCHER + WITHOUT_A_MOUNT);
    }

    @Test
    void theCommandsThatMount() {
        sh(THROUGH_THE_LAUNCHER + WITH_A_MOUNT);
    }

    @Test
    @Quick
    void noCommandIsLeftOut() {
        assertThat(WITHOUT_A_MOUNT + WITH_A_MOUNT)
                .contains(names(Cryptview.model("")).toList());
    }

    @ParameterizedTest
    @EnumSource
    @Quick
    void theExitCodeReachesTheShell(ExitCode code) {
        format("--size 1M");
        assertThat(run(THROUGH_THE_LAUNCHER + EXITS.get(code)).status()).isEqualTo(code.number());
    }

    private static Stream<String> names(CommandLine command) {
        return command.getSubcommands().isEmpty()
                ? Stream.of(command.getCommandSpec().qualifiedName() + " ")
                : command.getSubcommands().values().stream().flatMap(OwnProcessTest::names);
    }
}
