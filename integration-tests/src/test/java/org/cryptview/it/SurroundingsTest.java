package org.cryptview.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cryptview.it.harness.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The launcher, other Javas, and containers that lack something. */
class SurroundingsTest extends ShellTest {
    private static final String INSTALL = """
            mkdir -p 'a place/bin' links; cp "$ROOT/bin/cryptview" 'a place/bin'
            cp -a "$ROOT/fuse-mount/target/lib" 'a place'; ln -s '../a place/bin/cryptview' links/cv
            """;

    @Test
    void aCycleOnTheOtherJavaPrintsNothing() {
        Path java = given("CRYPTVIEW_OTHER_JAVA");
        Outcome outcome = succeeds(INSTALL + """
                export JAVA_HOME='%s'; cd links
                ./cv format c --size 1M -d ../key -i 50 --pbkdf-memory 1024; ./cv mount c m -d ../key
                echo kept | put m/volume.img
                test "$(readlink "/proc/$(daemon_of m)/exe")" = "$(realpath "$JAVA_HOME/bin/java")"
                ./cv unmount m
                ./cv decrypt c plain -d ../key; head -n1 plain
                """.formatted(java));
        assertThat(outcome).isEqualTo(new Outcome(0, "kept\n", ""));
    }

    /** Some harmless changes to the code keep a whole library out of that archive. */
    @Test
    @Quick
    void theCommandLineParserComesFromTheClassArchive() {
        format("--size 1M");
        assertThat(
                        sh(
                                "CRYPTVIEW_JAVA_OPTIONS=-Xlog:class+load:file=loaded cryptview info c >&2; sed -n 's/.* picocli.*source: //p' loaded | sort -u"))
                .isEqualTo("shared objects file");
    }

    @Test
    @Quick
    void aMissingOrOldJavaIsNamed() {
        sh("mkdir -p old/bin; cp /bin/false old/bin/java; echo 'JAVA_VERSION=\"11.0.2\"' >old/release");
        refused(1, "Java 11.0.2 is too old", "JAVA_HOME=$PWD/old cryptview status");
        refused(1, "has no bin/java", "JAVA_HOME=$PWD cryptview status");
        refused(1, "Java is not installed", "env -u JAVA_HOME PATH=/nowhere \"$ROOT/bin/cryptview\" status");
    }

    @Test
    void whatAContainerLacksIsNamedAsDockersFlag() {
        format("--size 1M");
        refused(
                1,
                "--device /dev/fuse",
                "unshare --mount sh -c 'mount -t tmpfs none /dev; mknod /dev/null c 1 3; container=docker cryptview mount c m -d key'");
        refused(
                1,
                "--cap-add SYS_ADMIN",
                "container=docker setpriv --bounding-set -sys_admin cryptview mount c m -d key");
        sh(INSTALL
                + "mkdir tmp; mount -t tmpfs -o noexec none tmp; TMPDIR=$PWD/tmp links/cv decrypt c /dev/null -d key");
        refused(
                1,
                "--tmpfs /tmp:exec",
                "rm -r 'a place/lib/jni'; cd tmp; TMPDIR=$PWD ../links/cv decrypt ../c - -d ../key");
    }

    /** The profile's files are enough to be believed. It allows only one level below the runtime folder, as early ones do. */
    @Test
    void thePrivateFolderIsOneThatAppArmorAllows() {
        assertThat(withUsers("""
                mkdir layers; mount -t tmpfs none layers; mkdir layers/upper layers/work
                mount -t overlay -o lowerdir=/etc,upperdir=layers/upper,workdir=layers/work none /etc; mkdir -p /etc/apparmor.d
                mount -t tmpfs none /sys/module; mkdir -p /sys/module/apparmor/parameters; echo Y >/sys/module/apparmor/parameters/enabled
                for target in "$PWD/run/*/" "$PWD/tmp/**/"; do echo "mount fstype=@{fuse_types} options=(rw) -> $target,"; done >/etc/apparmor.d/fusermount3
                user mkdir tmp; vault c; TMPDIR=$PWD/tmp cv open c f -d key; findmnt -nro TARGET -t fuse.cryptview | grep -F "$PWD/"; cv close f
                """)).startsWith(folder + "/home/tmp/cryptview-65534/volume-");
    }

    @Test
    @Quick
    void aJavaThatSaysItHas32BitsIsRefused() {
        refused(1, "is not a 64-bit one", "CRYPTVIEW_JAVA_OPTIONS=-Dsun.arch.data.model=32 cryptview status");
    }

    @ParameterizedTest
    @ValueSource(strings = {"open", "mount"})
    @Quick
    void anotherProcessorIsRefusedBeforeAnythingIsMounted(String command) {
        refused(1, "only x86-64 and aarch64", "CRYPTVIEW_JAVA_OPTIONS=-Dos.arch=s390x cryptview " + command + " c m");
    }

    /** Root needs neither program. The hint is run as it is printed. */
    @Test
    void fusermount3AloneDoesNotLetAUserMount() {
        withUsers("""
                mkdir layers; mount -t tmpfs none layers; mkdir layers/upper layers/work
                mount -t overlay -o lowerdir=/usr/bin,upperdir=layers/upper,workdir=layers/work none /usr/bin
                rm /usr/bin/fusermount
                cv format c --size 1M -d ../key "${quick[@]}"
                cryptview mount c ../roots -d ../key; cryptview unmount ../roots
                not cv mount c m -d ../key 2>../said
                eval "$(sed -n 's/.*run: //p' ../said)"
                cv mount c m -d ../key; cv unmount m
                """);
        assertThat(sh("cat said")).contains("only fusermount3 is installed");
    }

    @Test
    @Quick
    void theDockerfileUsesNothingThatOnlyBuildKitHas() throws IOException {
        assertThat(Files.readString(ROOT.resolve("Dockerfile")))
                .doesNotContainPattern("(?m)^(# *syntax=|RUN +--|(COPY|ADD) .*--(link|chmod))|<<");
    }
}
